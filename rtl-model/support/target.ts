import { z } from "zod";

/** The keys that say what a circuit is built for. A design has them, and so does a count of any netlist's resources. */
export const TARGET_KEYS = {
  clockMHz: z.number("a number from 1 to 2000").min(1).max(2000).default(239),
  device: z.string("a device's name or file").min(1).default("stratix10-sx2800"),
};
