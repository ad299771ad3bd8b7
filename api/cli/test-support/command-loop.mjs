/** The child of warm-process.ts. */
import { once } from "node:events";
import { syncBuiltinESMExports } from "node:module";
import os from "node:os";
import { pathToFileURL } from "node:url";

// A new thread starts cold, so a command gets threads only if it asks for them with --workers.
os.availableParallelism = () => 1;
syncBuiltinESMExports();

process.on("disconnect", () => process.exit());
process.on("message", async ({ main, cwd, words, env, mark }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [process.execPath, main, ...words];
  process.exitCode = 0;

  // The command has ended only when a process of its own would have: once it has left nothing running.
  process.channel.unref();
  await import(`${pathToFileURL(main)}?${mark}`);
  await once(process, "beforeExit");
  process.channel.ref();

  for (const stream of [process.stdout, process.stderr]) stream.removeAllListeners("error").write(mark);
  process.send(process.exitCode);
});
