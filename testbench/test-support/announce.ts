/** Runs once, before all test files. */
export function setup() {
  if (process.env.SBM_TEST_THOROUGH) return;
  console.log("This run leaves out the slowest cases. SBM_TEST_THOROUGH=1 runs them too.\n");
}
