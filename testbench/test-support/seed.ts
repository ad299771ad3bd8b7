import fc from "fast-check";

// Property tests repeat exactly; SBM_TEST_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.SBM_TEST_SEED ?? 2048) });
