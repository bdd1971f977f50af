// The results beside the form, or what stands in their way.

import { chart } from "./charts.js";
import { button, fill, h, message, redraw, sentence } from "./dom.js";
import { trace } from "./trace.js";

const NOTICES_AFTER_MS = 700;

/** With a link to its field, if it has one. */
export function linkedMessage(session, { kind, path, label, text }) {
  const link = path && button(label || "Go to the input", () => session.goTo(path), ".link");
  return label ? message(kind, link, text && `. ${sentence(text)}`) : message(kind, sentence(text), " ", link);
}

const traceable = (session, kind = "") => (line) =>
  button(line.shown, () => trace(session, line), `.traceable${kind}`,
    { "data-result": line.name, "aria-label": `${line.label}: ${line.shown}. Trace it` });

function lineTable(title, lines, figure, hint) {
  const row = (line) => h("tr", {}, h("th", { scope: "row" }, line.label),
    line.value === null
      ? h("td.unclaimed", { colspan: 2 }, h("details", {}, h("summary", {}, "not claimed"), line.shown.replace("not claimed ", "")))
      : [h("td.figure", {}, figure(line)), h("td.unit", {}, line.unit)]);
  return lines.length > 0 && h("section.card", {}, h("h2", {}, title),
    h("table.lines", {}, h("tbody", {}, lines.map(row))), hint && h("p.hint", {}, hint));
}

function noticeCard(session) {
  const card = h("section.card", { hidden: true });
  let timer, version;
  const refresh = async () => {
    const asked = (version = session.version);
    // What keeps the notices from being found is shown in place of the results.
    const { remarks = [] } = await session.job("notices").catch(() => ({}));
    if (asked !== session.version) return;
    fill(card, h("h2", {}, "Worth knowing"), remarks.map((each) => message("notice", sentence(each)))).hidden = !remarks.length;
  };
  session.watch(({ results }) => {
    clearTimeout(timer);
    if (results && version !== session.version) timer = setTimeout(refresh, NOTICES_AFTER_MS);
  });
  return card;
}

function shown(session, [results, messages], notices) {
  // Of the blank entries of one input, the first stands for all.
  const blankIn = ({ path, text }) => !text && path.replace(/\.\d+\./, "/").split(".")[0];
  const isFirst = (each) => !blankIn(each) || messages.find((other) => blankIn(other) === blankIn(each)) === each;
  const of = (kind) => messages.filter((each) => each.kind === kind && isFirst(each)).map((each) => linkedMessage(session, each));
  if (!results) {
    const isInFile = messages.some((each) => each.kind === "error" && !each.path) && session.state.file;
    return h("section.card", {}, h("h2", {}, "No results yet"),
      h("p.hint", {}, "They appear as soon as these are settled."), of("error"), of("missing"),
      isInFile && h("p.hint", {}, `An error without a field may have to be put right in ${session.state.file} itself.`),
      of("warning"));
  }
  const { saving, headlines, readings, proposal, charts } = results;
  return [
    h("section.card.saving", {}, h("h2", {}, saving.label, h("span.role", { "data-role": "Result" }, "Result")),
      h("p", {}, traceable(session, ".main")(saving), h("span.unit", {}, saving.unit)),
      saving.adds_emissions && h("p", {}, h("b", {}, "This project adds emissions.")),
      h("p.hint", {}, "Click any figure to trace it to its inputs."), of("warning")),
    lineTable("The saving under other readings", readings, (line) => line.shown,
      "Each is the same project with one set of assumptions changed."),
    charts.length > 0 && h("section.card", { "aria-label": "Charts" }, charts.map((each) => chart(each, traceable(session)))),
    notices, lineTable("Other results", headlines, traceable(session)), lineTable("For the proposal", proposal, traceable(session)),
  ];
}

export function resultsPanel(session) {
  const panel = h("aside.results", { id: "results", "aria-label": "Results", tabindex: -1 });
  const notices = noticeCard(session);
  session.watch((state) => redraw(panel, [state.results, state.messages], (data) => shown(session, data, notices)));
  return panel;
}

/** On a narrow screen it keeps the saving in sight. On any, it lets a keyboard skip the form. */
export function savingStrip(session) {
  const words = h("span", { role: "status" });
  session.watch(({ results, messages }) => {
    const count = messages.filter((each) => each.kind === "warning").length;
    const warned = count ? `, with ${count} warning${count > 1 ? "s" : ""}` : "";
    redraw(words, results ? `Saving: ${results.saving.shown} ${results.saving.unit}${warned}` : "No results yet", String);
  });
  const goToResults = () => {
    const panel = document.getElementById("results");
    panel.focus({ preventScroll: true });
    panel.scrollIntoView();
  };
  return h("div.saving-strip", {}, words, button("Results", goToResults));
}
