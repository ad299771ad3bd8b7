/** A step of `npm run build`: compiles the default card, which halves the time to a first answer. */
import { SbmCard } from "../circuit/sbm-card.js";
import { compile } from "../compiler/compile.js";
import { savePrecompiled } from "../compiler/precompiled.js";
import { createDesign } from "../design/design.js";
import { elaborate } from "../hdl/index.js";
import { whatIsSimulated } from "../simulation/simulator.js";
import { CARD_SIMULATION } from "./rtl-card.js";

const { netlist, observed, seldomChanging } = whatIsSimulated(elaborate(SbmCard, createDesign()), CARD_SIMULATION);
savePrecompiled(netlist, observed, await compile(netlist, observed, seldomChanging));
