export function isSandbox(target: string): boolean {
  // `sandbox::db` is a database behind a vnode that happens to be called sandbox.
  return /^sandbox($|:(?!:))/.test(target);
}
