// A message, or a thing in it, as a tree of fields. A path leads there by names, places, and { id }.

const SHOWN_ITEMS = 50;

function valueAt(value, path) {
  return path.reduce((part, step) => typeof step === "object" ? part?.find(({ id }) => id === step.id) : part?.[step], value);
}

function typeAt(type, path) {
  return path.reduce((outer, step) => typeof step === "string" ? outer.fields.find(({ name }) => name === step).type : outer, type);
}

/** A thing with an id of its own is followed by that, as its place in a list changes from frame to frame. */
function stepTo(items, i) {
  const id = items[i]?.id;
  return id === undefined || items.length > 1 && items.at(i - 1).id === id ? i : { id };
}

function pathName(channel, path) {
  return channel.name + path.map((step) => typeof step === "string" ? `.${step}` : `[${step.id === undefined ? step : "id " + step.id}]`).join("");
}

class FieldView {
  /** @param {(quantity: object) => void} plot */
  constructor(parent, plot) {
    Object.assign(this, { parent, plot, opened: new Set() });
  }

  number(value, path, field) {
    const onclick = () => this.plot(fieldQuantity(this.channel, path, field.unit));
    return make("button", { className: "number", title: "Plot this", onclick }, figure(Number(value)), field.unit ? ` ${field.unit}` : "");
  }

  /** Its rows are made when it is opened. */
  branch(label, note, path, rows) {
    const key = pathName(this.channel, path), made = make("details", {}, make("summary", {}, label, " ", note));
    const fill = () => made.childElementCount === 1 && made.append(...rows());
    made.ontoggle = () => made.open ? (this.opened.add(key), fill()) : this.opened.delete(key);
    if (this.opened.has(key) || path.at(-1) === "pose" || path.at(-1) === "ego") (made.open = true), fill();
    return made;
  }

  row(label, value, path, field) {
    if (Array.isArray(value) || ArrayBuffer.isView(value)) {
      return this.branch(label, this.number(value.length, [...path, "length"], {}), path, () => Array.from(
        value.slice(0, SHOWN_ITEMS), (item, i) => this.row(String(i), item, [...path, stepTo(value, i)], field)));
    }
    if (typeof value === "object") return this.branch(label, "", path, () => this.rows(value, path, field.type));
    const shown = typeof value === "number" ? this.number(value, path, field) : make("span", {}, String(value));
    return make("div", { title: field.doc ?? "" }, make("span", {}, label), shown);
  }

  rows(value, path, type) {
    return Object.entries(value).map(([name, part]) =>
      this.row(name, part, [...path, name], type?.fields.find((field) => field.name === name) ?? {}));
  }

  show(channel, path) {
    if (this.parent.matches(":active")) return; // or a click would lose its target
    const value = valueAt(channel?.value, path);
    this.channel = channel;
    this.parent.replaceChildren(...value ? this.rows(value, path, typeAt(channel.type, path)) : [make("p", { className: "quiet" }, "Not in this frame.")]);
  }
}

/** The card of what was clicked on the map. */
class Selection {
  constructor(plot) {
    this.fields = new FieldView(element("thing-fields"), plot);
    element("unselect").onclick = () => this.select(null);
  }

  select(thing) {
    this.thing = thing;
    element("thing").hidden = !thing;
    if (thing) element("thing-name").textContent = pathName(thing.channel, thing.path) + (thing.reading ? `: ${thing.reading}` : "");
    this.draw();
  }

  draw() { if (this.thing) this.fields.show(this.thing.channel, this.thing.path); }
}
