/** The files of the data folder, as docs/reference/data.md lays it out, with the best known value of each instance. */

export const TOKYO_PRICES = "prices/tse_2005_2018.csv.gz";
/** It has no gaps, so `compare` can draw 2,026 stocks from any window. */
export const LATER_TOKYO_PRICES = "prices/tse_2016_2022.csv.gz";
export const K2000 = "maxcut/K2000.txt.gz";

export const CUTS = {
  "maxcut/G1.txt": 11_624,
  "maxcut/G6.txt.gz": 2178,
  "maxcut/G11.txt": 564,
  "maxcut/G14.txt": 3064,
  "maxcut/G22.txt.gz": 13_359,
  "maxcut/G27.txt.gz": 3341,
  "maxcut/G32.txt": 1410,
  "maxcut/G35.txt": 7687,
  "maxcut/G39.txt": 2408,
  "maxcut/G43.txt": 6660,
  [K2000]: 33_337,
};
/** Beasley's are maximised. */
export const QUBOS = {
  "maxcut/bqp50_1.qubo": 2098,
  "maxcut/bqp250_1.qubo": 45_607,
  "maxcut/be100.1.sparse": -19_412,
};
export const CLIQUES = {
  "mis/C125.9.clq": 34,
  "mis/C500.9.clq.gz": 57,
  "mis/brock200_2.clq": 12,
  "mis/brock400_2.clq.gz": 29,
  "mis/keller4.clq": 11,
  "mis/MANN_a27.clq.gz": 126,
  "mis/MANN_a45.clq.b": 345,
};
export const INDEPENDENT_SETS = {
  "mis/C1000.9_complement.txt.gz": 68,
  "mis/C2000.9_complement.txt.gz": 77,
  "mis/frb30-15-1.mis": 30,
  "mis/frb45-21-1.mis.gz": 45,
  "mis/frb59-26-1.mis.gz": 59,
  "mis/sloane_1dc_128.gph": 16,
  "mis/sloane_1zc_128.gph": 18,
  "mis/sloane_2dc_128.gph": 5,
  "mis/sorrell7.gph.gz": 198,
  "mis/R_1000_005_1.gph.gz": 117,
  "mis/socfb-haverford76.gph.gz": 282,
  "mis/karate.graph": 20,
  "mis/chesapeake.mtx": 17,
  "mis/johnson8-4-4.edgelist": 5,
};
/** Those on which the defaults have no target. */
export const FURTHER = {
  "maxcut/bqp1000_1.qubo.gz": 371_438,
  "maxcut/g05_60.0": 536,
  "maxcut/pm1s_80.0": 79,
  "maxcut/w05_100.0": 1646,
  "maxcut/t3g7_5555": 28_302_918,
  "mis/frb30-15-1.mis": INDEPENDENT_SETS["mis/frb30-15-1.mis"],
  "mis/R_1000_005_1.gph.gz": INDEPENDENT_SETS["mis/R_1000_005_1.gph.gz"],
};

export const SEARCHED = { small: "mis/C125.9.clq", clique: "mis/C500.9.clq.gz", cut: "maxcut/G1.txt" };
