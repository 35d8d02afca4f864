// The cookie holds the token from here on, so it need not show in the address bar.
const opened = new URL(location.href);
if (opened.searchParams.has("token")) {
  opened.searchParams.delete("token");
  history.replaceState(null, "", opened);
}

// What is typed while the server is away could not be saved, so it is not taken.
for (const kind of ["beforeinput", "paste", "cut", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (window.socket?.connected) return;
    event.preventDefault();
    event.stopPropagation();
  }, true);
}

function clickOnEnter({ event }) {
  if (event.key === "Enter") event.target.click();
}

function inIndianGroups(number) {
  return number.toLocaleString("en-IN", { maximumFractionDigits: 6 });
}

function byNumberOrText(one, other) {
  const number = (cell) => Number(cell.split(" ")[0].replaceAll(",", ""));
  return number(one) - number(other) || one.localeCompare(other, "en", { numeric: true });
}
