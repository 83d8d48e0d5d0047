import { getReferencedSymbol } from "../../../engine/nodes.ts";
import {
  forEachNode,
  getInnerExpression,
  isAssigned,
  isCallee,
  getOuterExpression,
} from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type ScriptGlobalUse, isBundled, isJsxFactory, isPublic, type ScriptProgram } from "./model.ts";
import { GLOBAL_OBJECTS, isInitializedFromGlobal } from "./references.ts";
import { isInAmbient } from "./syntax.ts";
import { defineMessages } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/global-use", {
  computedLookup: "looks up a global by a computed name",
  escapingGlobalObject: "stores or passes the global object",
  evaluatedString: "evaluates a string as code",
  codeInString: "has code in a string",
  hostExports: "uses the `exports` of its host",
  ambientMember: "uses {{name}}, which is only declared",
  undeclaredMember: "uses {{name}}, which no script declares",
  namespaceObject: "uses {{name}} as an object, which other scripts may extend",
  initializedFromGlobal: "initializes a variable from a global that another script may have set",
});

type Program = Pick<ScriptProgram, "survey" | "checker" | "scripts" | "references" | "targets">;

/**
 * Returns the arguments passed for the parameter that `node` references, or undefined if its function may have other
 * callers.
 */
function findPassedArguments({ checker }: Program, node: ts.Node): ts.Node[] | undefined {
  const parameter = ts.isIdentifier(node) ? getReferencedSymbol(checker, node)?.valueDeclaration : undefined;
  const owner = parameter && ts.isParameter(parameter) ? parameter.parent : undefined;
  if (!owner || !ts.isFunctionDeclaration(owner) || ts.isSourceFile(owner.parent) || owner.modifiers) return undefined;
  const passed: (ts.Node | undefined)[] = [];
  forEachNode(owner.parent, (use) => {
    if (!ts.isIdentifier(use) || use === owner.name || use.text !== owner.name?.text) return;
    const given = isCallee(use) && ts.isCallExpression(use.parent) ? use.parent.arguments : [];
    passed.push(given[owner.parameters.findIndex((other) => other === parameter)]);
  });
  return passed.every((each) => each !== undefined) ? passed : undefined;
}

/** Finds the code that depends on the names in `globals` being global. */
export function findGlobalUses(program: Program, globals: readonly string[]): ScriptGlobalUse[] {
  const { checker, scripts, references } = program;
  const uses: ScriptGlobalUse[] = [];
  const names = `(?<![\\w$./-])(${globals.map((text) => RegExp.escape(text)).join("|") || "(?!)"})`;
  const word = new RegExp(`${names}(?![\\w$])`);
  const code = new RegExp(`${names}(\\.[\\w$]+)*\\(`);

  function canMentionGlobal(value: ts.Node, depth = 0): boolean {
    const node = getInnerExpression(value);
    if (ts.isStringLiteralLike(node)) return word.test(node.text);
    return (
      (depth < 2 ? findPassedArguments(program, node) : undefined)?.some((each) => canMentionGlobal(each, depth + 1)) ??
      true
    );
  }

  function canBeGlobalName(key: ts.Node): boolean {
    const node = getInnerExpression(key);
    if (ts.isStringLiteralLike(node)) return globals.some((name) => name.includes(node.text));
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
      return canBeGlobalName(node.left) && canBeGlobalName(node.right);
    return canMentionGlobal(node);
  }

  function visitGlobalObject(node: ts.Node): void {
    const outer = getOuterExpression(node);
    const { parent } = outer;
    const key = ts.isElementAccessExpression(parent) && parent.expression === outer && parent.argumentExpression;
    const doesEscape =
      ts.isVariableDeclaration(parent) || (node.kind === ts.SyntaxKind.ThisKeyword && ts.isCallExpression(parent));
    if (key && !ts.isStringLiteralLike(key) && canBeGlobalName(key))
      uses.push({
        node: parent,
        reason: MESSAGES.computedLookup(),
        isLookUp: true,
        mayAssign: isAssigned(parent),
      });
    else if (doesEscape) uses.push({ node, reason: MESSAGES.escapingGlobalObject(), mayAssign: true });
  }

  for (const { source, topLevelThis } of scripts.filter(({ bundles }) => bundles.length > 0)) {
    topLevelThis.forEach(visitGlobalObject);
    forEachNode(source, (node) => {
      if (
        ts.isCallOrNewExpression(node) &&
        /^((window|self|globalThis)\.)?(eval|Function)$/.test(node.expression.getText())
      ) {
        const text = node.arguments?.at(-1);
        if (text && canMentionGlobal(text))
          uses.push({ node, reason: MESSAGES.evaluatedString(), isLookUp: true, mayAssign: true });
      } else if (ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node)) {
        if (code.test(node.text))
          uses.push({ node, reason: MESSAGES.codeInString(), mayAssign: /[^=!<>]=[^=>"']|\+\+|--/.test(node.text) });
      } else if (ts.isIdentifier(node) && (GLOBAL_OBJECTS.has(node.text) || node.text === "exports")) {
        const declaration = getReferencedSymbol(checker, node)?.valueDeclaration;
        const isLocal = declaration && !isInAmbient(declaration) && ts.findAncestor(declaration, ts.isFunctionLike);
        if (isLocal || (node.parent as ts.NamedDeclaration).name === node) return;
        if (node.text !== "exports") visitGlobalObject(node);
        else uses.push({ node, reason: MESSAGES.hostExports() });
      }
    });
  }
  for (const reference of references.filter(({ isValue }) => isValue)) {
    const { node, target } = reference;
    if (target.kind === "foreign") uses.push({ node, reason: MESSAGES.ambientMember({ name: target.path }) });
    else if (target.kind === "namespace" && ts.isPropertyAccessExpression(node.parent) && !isAssigned(node.parent))
      uses.push({ node, reason: MESSAGES.undeclaredMember({ name: `${target.path}.${node.parent.name.text}` }) });
    else if (
      target.kind === "namespace" &&
      program.survey.isBuilt &&
      isPublic(target) &&
      isBundled(reference.script) &&
      !isJsxFactory(node)
    )
      uses.push({ node, reason: MESSAGES.namespaceObject({ name: target.path }) });
    else if (isInitializedFromGlobal(reference)) uses.push({ node, reason: MESSAGES.initializedFromGlobal() });
  }
  return uses;
}
