// Saves a notebook from a book opened from disk, where the browser would show its raw text instead.
(() => {
  if (location.protocol !== "file:") return;

  // The build puts a script beside each notebook, which calls this.
  window.saveFile = (name, base64) => {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/x-ipynb+json" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
  };

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[download][href$='.ipynb']");
    if (!link) return;
    event.preventDefault();
    const script = Object.assign(document.createElement("script"), { src: `${link.href}.js` });
    script.onerror = () => location.assign(link.href);
    document.head.append(script);
  });
})();
