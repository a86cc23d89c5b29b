// Ties the views to one frame. In the address, "#t=5" opens the page five seconds into the run, and "#run=2" on
// the second of several runs.

class Player {
  constructor(run, runs) {
    Object.assign(this, { run, frame: 0, playing: false, last: run.frames.length - 1 });
    const plot = (quantity) => this.plots.add(quantity);
    this.selection = new Selection(plot);
    this.map = new MapView(run, runs, (thing) => this.selection.select(thing));
    this.pictures = new PictureView(run);
    this.plots = new PlotView(run, runs, (seconds) => this.seek(run.frameAt(seconds)));
    this.events = new EventView(run, (frame) => this.seek(frame));
    this.metrics = new MetricView(run, runs, plot);
    this.messages = new MessageView(run, plot);
    element("scrub").max = this.last;
    element("scrub").oninput = ({ target }) => this.seek(Number(target.value));
    element("play").onclick = () => this.toggle();
    document.onkeydown = (event) => this.press(event);
  }

  press({ key, target }) {
    if (target.matches("input[type=text], input[type=range], select")) return;
    if (key === " " && !target.matches("input, button, summary")) this.toggle();
    const frames = { ArrowLeft: this.frame - 1, ArrowRight: this.frame + 1, n: this.events.after(this.frame), p: this.events.before(this.frame) };
    if (frames[key] !== undefined) this.seek(frames[key]);
  }

  seek(frame) {
    this.frame = element("scrub").value = Math.max(0, Math.min(frame, this.last));
    this.run.seek(this.frame);
    element("clock").value = `${this.run.seconds.toFixed(2)} s`;
    for (const view of [this.map, this.plots, this.metrics, this.messages, this.selection]) view.draw();
    this.events.draw(this.frame);
    return this.pictures.draw();
  }

  toggle() {
    const run = this.run;
    this.playing = !this.playing;
    element("play").textContent = this.playing ? "Pause" : "Play";
    if (this.playing && this.frame === this.last) this.seek(0);
    let seconds = run.seconds, before = performance.now();
    const advance = () => {
      if (run.frameAt(seconds) !== this.frame) seconds = run.seconds; // it was scrubbed
      seconds += (performance.now() - before) / 1000 * element("pace").value;
      before = performance.now();
      if (run.frameAt(seconds) !== this.frame) this.seek(run.frameAt(seconds));
      if (this.frame === this.last) this.toggle();
    };
    clearInterval(this.timer);
    if (this.playing) this.timer = setInterval(advance, 25);
  }
}

const ready = loadRuns().then(async (runs) => {
  const wanted = new URLSearchParams(location.hash.slice(1)), run = runs[wanted.get("run") - 1] ?? runs[0];
  showHeading(run);
  showRuns(run, runs);
  showTiming(run);
  showGraph(run.graph);
  const player = new Player(run, runs);
  await player.seek(player.last);
  player.map.open();
  if (wanted.has("t")) await player.seek(run.frameAt(Number(wanted.get("t"))));
  document.body.dataset.state = "ready";
  return player;
}).catch((failure) => {
  element("outcome").textContent = `This report cannot be shown: ${failure}`;
  document.body.dataset.state = "failed";
  throw failure;
});
