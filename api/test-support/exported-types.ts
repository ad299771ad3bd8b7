import ts from "typescript";

/** A line for each export of a declaration file, and for each member of the project's types that they lead to. */
export function describeExports(entries: Record<string, string>, root: string): string[] {
  const program = ts.createProgram(Object.values(entries), { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const isOurs = (symbol) =>
    symbol?.declarations?.some((node) => node.getSourceFile().fileName.startsWith(`${root}dist/`)) ?? false;
  const lines: string[] = [];
  const seen = new Set();

  const visit = (type, path) => {
    if (seen.has(type)) return;
    seen.add(type);
    if (type.isUnion()) return type.types.forEach((member) => visit(member, path));
    const parts = [...(type.aliasTypeArguments ?? []), ...(type.typeArguments ?? [])];
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      if (!isOurs(type.symbol)) continue;
      for (const parameter of signature.parameters) {
        visit(checker.getTypeOfSymbol(parameter), `${path}(${parameter.name})`);
      }
      visit(signature.getReturnType(), `${path}()`);
    }
    const name =
      [type.aliasSymbol, type.symbol].find((symbol) => isOurs(symbol) && !symbol.name.startsWith("__"))?.name ?? path;
    // A member of a type that is mapped over names has no declaration.
    const members = type
      .getProperties()
      .filter((member) => isOurs(member) || (!member.declarations && (isOurs(type.symbol) || type.isIntersection())));
    for (const member of members) {
      if (member.declarations?.some((node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private)) continue;
      const memberType = checker.getTypeOfSymbol(member);
      lines.push(
        `${name}.${member.name}${member.flags & ts.SymbolFlags.Optional ? "?" : ""}${argumentsOf(memberType)}`,
      );
      visit(memberType, `${name}.${member.name}`);
    }
    for (const part of parts) visit(part, path);
  };
  const argumentsOf = (type) =>
    [...type.getCallSignatures(), ...type.getConstructSignatures()]
      .map(
        ({ parameters }) =>
          `(${parameters.map((parameter) => (/^__\d+$/.test(parameter.name) ? "{…}" : parameter.name)).join(", ")})`,
      )
      .join(" ");

  for (const [entry, file] of Object.entries(entries)) {
    for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const isValue = symbol.flags & ts.SymbolFlags.Value;
      const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
      const choices = type.isUnion() && type.types.every((member) => member.isStringLiteral());
      const detail = choices
        ? ` = ${type.types
            .map((member) => member.value)
            .sort()
            .join(" | ")}`
        : argumentsOf(type);
      lines.push(`${entry} exports ${isValue ? "" : "type "}${exported.name}${detail}`);
      visit(type, exported.name);
    }
  }
  return [...new Set(lines)].sort();
}
