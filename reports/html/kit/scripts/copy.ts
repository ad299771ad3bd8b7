export function copyCommands(): void {
  const SHOWN_MS = 2000;
  document.addEventListener("click", async ({ target }) => {
    const button = (target as Element).closest(".command button");
    const code = button?.parentElement?.querySelector("code");
    if (!button || !code) return;
    getSelection()?.selectAllChildren(code);
    let isCopied = true;
    try {
      await navigator.clipboard.writeText(code.textContent);
    } catch {
      // A page from a file or from plain HTTP may have no clipboard but this.
      isCopied = document.execCommand("copy");
    }
    button.textContent = isCopied ? "Copied" : "Selected";
    setTimeout(() => (button.textContent = "Copy"), SHOWN_MS);
  });
}
