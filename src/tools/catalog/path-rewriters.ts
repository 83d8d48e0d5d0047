/**
 * Matches the name of a package, binary or script file that makes the compiler's output load specifiers that Node alone
 * rejects. Many projects write their own, so this goes by the words in the name.
 */
export const PATH_REWRITER_NAME =
  /^(@nestjs\/cli|@nx\/js)$|alias|\bts[\w-]*paths?\b|\btypescript-transform-paths|fix\W?(esm|import|ext)|esm\W?fix|add\W?(js\W?)?ext|extensionless|module-resolver/i;
