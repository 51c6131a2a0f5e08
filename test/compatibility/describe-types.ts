import ts from 'typescript';

/**
 * Writes out each export of a declaration file, and every type that it reaches. Only exports and the language's own
 * types go by name, so renaming an internal type changes nothing here, and a field that leaks through one shows.
 */
export function describeTypes(entry: string): string {
  const program = ts.createProgram([entry], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  });
  const checker = program.getTypeChecker();
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((alias) => ({ name: alias.name, symbol: checker.getAliasedSymbol(alias) }))
    .map(({ name, symbol }) =>
      symbol.flags & ts.SymbolFlags.Type
        ? { name, kind: 'type', type: checker.getDeclaredTypeOfSymbol(symbol) }
        : { name, kind: 'function', type: checker.getTypeOfSymbol(symbol) },
    );
  const names = new Map(exported.map(({ type, name }) => [type, name]));

  const isBuiltIn = (symbol?: ts.Symbol) =>
    symbol?.declarations?.some((one) => program.isSourceFileDefaultLibrary(one.getSourceFile()));

  /** `outer` are the types that are being written out around this one. */
  function refer(type: ts.Type, outer: ts.Type[]): string {
    if (names.has(type)) {
      return names.get(type);
    }
    return outer.includes(type) ? `(the type ${outer.length - outer.indexOf(type)} up)` : expand(type, outer);
  }

  function expand(type: ts.Type, outer: ts.Type[]): string {
    const inner = (part: ts.Type) => refer(part, [...outer, type]);
    if (type.isUnion()) {
      return type.types.map(inner).sort().join(' | ').replace('false | true', 'boolean');
    }
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) {
      return checker.typeToString(type);
    }
    const parameters = type.objectFlags & ts.ObjectFlags.Reference ? checker.getTypeArguments(type) : [];
    if (checker.isTupleType(type)) {
      return `[${parameters.map(inner).join(', ')}]`;
    }
    if (type.symbol?.flags & ts.SymbolFlags.Interface && isBuiltIn(type.symbol)) {
      return type.symbol.name + (parameters.length > 0 ? `<${parameters.map(inner).join(', ')}>` : '');
    }

    const member = (symbol: ts.Symbol) => {
      const isOptional = symbol.flags & ts.SymbolFlags.Optional || symbol.valueDeclaration?.questionToken;
      const own = checker.getTypeOfSymbol(symbol);
      return isOptional
        ? `${symbol.name}?: ${inner(withoutUndefined(own))}`
        : `${symbol.name}: ${inner(own)}`;
    };
    const calls = type
      .getCallSignatures()
      .map((call) => `(${call.parameters.map(member).join(', ')}) => ${inner(call.getReturnType())}`);
    const members = [
      ...checker.getIndexInfosOfType(type).map((index) => `[${inner(index.keyType)}]: ${inner(index.type)}`),
      ...type
        .getProperties()
        .filter(({ name }) => !name.startsWith('#'))
        .map(member)
        .sort(),
    ];
    const body = `{${members.map((one) => `\n${one}`.replaceAll('\n', '\n  ')).join('')}\n}`;
    return calls.length > 0 && members.length === 0 ? calls.join(' & ') : [...calls, body].join(' & ');
  }

  function withoutUndefined(type: ts.Type) {
    const isNullable = type.isUnion() && type.types.some(({ flags }) => flags & ts.TypeFlags.Null);
    return isNullable || type.flags & ts.TypeFlags.Unknown ? type : checker.getNonNullableType(type);
  }

  return exported
    .sort((left, right) => (left.name < right.name ? -1 : 1))
    .map(({ kind, name, type }) => `${kind} ${name} = ${expand(type, [])}\n`)
    .join('\n');
}
