const WORDS = String.raw`(?:grand ?|sub[- ]?)?totals?|totale|totaal|sum|summe|gesamt(?:summe)?|insgesamt|average|mean|median|[合総小][計计]|总计|總計|計|平均|합계`;
const LABEL = new RegExp(
  String.raw`^(?:${WORDS})(?: ?\(.*\)| (?:of .+|market ?cap\w*|all|\d+ \p{L}+))?$|^.+ total$`,
  "iu",
);

/** "Total", "Grand total:", "Total (25 stocks)" or a pivot table's "Banks Total". */
export function isSummaryLabel(cell: string): boolean {
  return cell.length < 80 && LABEL.test(cell.normalize("NFKC").replace(/^[\s*_=-]+|[\s*_=:.-]+$/g, ""));
}
