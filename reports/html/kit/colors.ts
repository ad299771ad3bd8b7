/** Every colour of a page, for the light theme and the dark. The hues are Okabe and Ito's, which colour-blind readers can tell apart. */
const THEMES = {
  paper: ["#ffffff", "#14181e"],
  ink: ["#1b2430", "#e4e9ef"],
  faint: ["#566270", "#a3aebb"],
  rule: ["#d9dee4", "#343d49"],
  wash: ["#f4f6f8", "#1e242d"],
  link: ["#00609a", "#79bff0"],

  blue: ["#0072b2", "#3b8fe0"],
  orange: ["#e69f00", "#e6a520"],
  green: ["#009e73", "#1cb389"],
  red: ["#d55e00", "#ee6f2d"],
  sky: ["#56b4e9", "#9ad6f7"],
  purple: ["#cc79a7", "#d98cb8"],
  yellow: ["#f0e442", "#e8de5a"],
  black: ["#33414f", "#d0d8e1"],
  grey: ["#9aa4af", "#6f7b89"],

  // Backgrounds for text in ink.
  "blue-wash": ["#d6e8f6", "#1b3a54"],
  "green-wash": ["#d2eee2", "#17422f"],
  "orange-wash": ["#fce3b8", "#54400f"],
  "red-wash": ["#fdeade", "#48261a"],
} as const;

type ColorName = keyof typeof THEMES;

/** CSS variables, which follow the reader's theme. */
export const COLORS = Object.fromEntries(Object.keys(THEMES).map((name) => [name, `var(--${name})`])) as Readonly<
  Record<ColorName, string>
>;

function variables(theme: 0 | 1): string {
  return Object.entries(THEMES)
    .map(([name, values]) => `--${name}: ${values[theme]};`)
    .join(" ");
}

/** Paper is always light. */
export const COLOR_STYLE = `
:root { color-scheme: light; ${variables(0)} }
@media screen and (prefers-color-scheme: dark) { :root { color-scheme: dark; ${variables(1)} } }`;
