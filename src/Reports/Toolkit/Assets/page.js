// The small widgets, and what starts the page.

widgetMakers.chooser = (element) => {
  const select = element.querySelector("select");
  const choices = [...element.querySelectorAll(":scope > [data-choice]")];
  let owner;
  const show = (row = owner) => {
    owner = row;
    choices.forEach((choice, index) => (choice.hidden = index !== select.selectedIndex));
    if (choices.length) widgetsIn(choices[select.selectedIndex]).forEach((inner) => widgetOf(inner).show?.(owner));
  };
  select.append(...choices.map((choice) => make("option", {}, choice.dataset.choice)));
  select.onchange = () => show();
  show();
  return { show };
};

widgetMakers.methods = (element) => {
  const text = [...element.querySelectorAll("p, li")].map((part) => part.textContent).join("\n\n");
  const copy = button("Copy", "Copy the paragraph and its references", async () => {
    await navigator.clipboard.writeText(text);
    copy.textContent = "Copied";
  });
  if (navigator.clipboard) element.prepend(copy);
  return {};
};

const outerWidgets = widgetsIn(document.body);
const nearView = new IntersectionObserver((entries) => entries.forEach((entry) => entry.isIntersecting && widgetOf(entry.target)), {
  rootMargin: "400px",
});
outerWidgets.forEach((element) => nearView.observe(element));
addEventListener("beforeprint", () => outerWidgets.forEach(widgetOf));

// A table's height is unknown until it is made, so those above a link's target are made before the jump.
function makeTablesAbove(target) {
  const isAbove = (element) => element.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_FOLLOWING;
  outerWidgets.filter((element) => element.dataset.widget !== "plot" && element.dataset.widget !== "graph" && isAbove(element)).forEach(widgetOf);
}

const sectionLinks = [...document.querySelectorAll("nav a")].map((link) => ({ link, section: document.getElementById(link.hash.slice(1)) }));
function markCurrentSection() {
  const current = sectionLinks.findLast(({ section }) => section?.getBoundingClientRect().top < 120) ?? sectionLinks[0];
  sectionLinks.forEach(({ link }) => (link.ariaCurrent = link === current.link ? "location" : null));
}
sectionLinks.forEach(({ link, section }) => (link.onclick = () => makeTablesAbove(section)));
addEventListener("scroll", markCurrentSection, { passive: true });
markCurrentSection();
