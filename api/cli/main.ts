#!/usr/bin/env node
import type { CommandModule } from "yargs";
import { reportFailure, tolerateClosedPipes } from "./failure.js";
import { runCommandLine } from "./parser.js";

const COMMANDS: CommandModule[] = [];

tolerateClosedPipes();
await runCommandLine(COMMANDS, process.argv.slice(2)).catch(reportFailure);
