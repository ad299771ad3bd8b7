import { InputError } from "../../support/errors.js";

/** How the importer's messages name an option as the remedy. */
const NAMES_OPTION = /as in (clock|reset): \{|import with (ignoreDelays|assertions)|in the option (crossings)/;

/** For a file that was named by its path alone, as `--replace` and `--module` do: says where its options go. */
export function withOptionHint<Thrown>(error: Thrown): Thrown {
  const option = error instanceof InputError && NAMES_OPTION.exec(error.message)?.slice(1).find(Boolean);
  if (option) {
    error.message +=
      `\n  hint: ${option} is an option of importVerilog; name a JavaScript file in place of this one, ` +
      `with export default await importVerilog(FILE, { ${option}: … })`;
  }
  return error;
}
