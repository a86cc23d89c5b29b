// What happened when: a list, and marks over the scrubber.

const EVENT_LOOKS = {
  outcome: ["■", INK.slate], failure: ["✕", INK.vermilion], warning: ["▲", INK.orange], fallback: ["◆", INK.purple], note: ["●", INK.blue],
};
const REPEAT = 2; // s, within which an event that comes again, but for its numbers, is counted and not listed

/** A stage that passes on another's failure adds nothing to it. */
function firstFailures(failures) {
  const current = new Map();
  return failures.filter(({ channel, text }) => {
    const isNew = text && ![...current.values()].includes(text);
    current.set(channel, text);
    return isNew;
  }).map(({ seconds, channel, text }) => ({ seconds, node: channel.node, text, kind: "failure" }));
}

function eventsOf({ events, failures, summary, duration }) {
  const isFallback = ({ node, text }) => summary.nodes[node]?.fallback && text.includes(summary.nodes[node].fallback.cause);
  const ending = { seconds: duration, node: summary.outcome, text: summary.verdict, kind: summary.outcome === "missed" ? "failure" : "outcome" };
  const all = [...events.map((event) => isFallback(event) ? { ...event, kind: "fallback" } : event), ...firstFailures(failures), ...ending.text ? [ending] : []];
  const latest = new Map();
  return all.sort((a, b) => a.seconds - b.seconds).flatMap((event) => {
    const key = `${event.node} ${event.text.replace(/[-\d.]+/g, "")}`, before = latest.get(key);
    if (before && event.seconds - before.until <= REPEAT) return Object.assign(before, { until: event.seconds, count: before.count + 1 }), [];
    return latest.set(key, { ...event, until: event.seconds, count: 1 }).get(key);
  });
}

class EventView {
  /** @param {(frame: number) => void} seek */
  constructor(run, seek) {
    this.events = eventsOf(run).map((event) => {
      const [sign, colour] = EVENT_LOOKS[event.kind], frame = run.frameFrom(event.seconds), onclick = () => seek(frame);
      const text = `${event.node}: ${event.text}${event.count > 1 ? ` (${event.count} times, until ${event.until.toFixed(1)} s)` : ""}`;
      const mark = make("button", { title: `${event.kind}, ${text}`, onclick }, sign), bullet = make("span", { title: event.kind }, sign);
      mark.style.color = bullet.style.color = colour;
      mark.style.left = `${100 * frame / (run.frames.length - 1 || 1)}%`;
      const row = make("button", { onclick }, make("time", {}, `${event.seconds.toFixed(1)} s`), bullet, make("span", {}, text));
      element("marks").append(mark);
      element("events").append(row);
      return { ...event, frame, row };
    });
    element("events-panel").hidden = !this.events.length;
  }

  after(frame) { return this.events.find((event) => event.frame > frame)?.frame; }

  before(frame) { return this.events.findLast((event) => event.frame < frame)?.frame; }

  draw(frame) { for (const event of this.events) event.row.classList.toggle("ahead", event.frame > frame); }
}
