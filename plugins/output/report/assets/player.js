// Ties the views to one frame. "#t=5" in the address opens the page five seconds into the run.

class Player {
  constructor(run) {
    Object.assign(this, { run, frame: 0, playing: false, last: run.frames.length - 1 });
    this.map = new MapView(run);
    this.pictures = new PictureView(run);
    this.metrics = new MetricView(run, (frame) => this.seek(frame));
    element("scrub").max = this.last;
    element("scrub").oninput = ({ target }) => this.seek(Number(target.value));
    element("play").onclick = () => this.toggle();
    element("port").append(...run.channels.map(({ name }) => make("option", {}, name)));
    element("port").onchange = () => showMessage(run);
    document.onkeydown = (event) => {
      if (event.target.matches("input, select, button, summary")) return;
      if (event.key === " ") this.toggle();
      if (event.key === "ArrowLeft") this.seek(this.frame - 1);
      if (event.key === "ArrowRight") this.seek(this.frame + 1);
    };
  }

  secondsAt(frame) { return this.run.frames[frame].time - this.run.frames[0].time; }

  frameAt(seconds) { return this.run.frames.findLastIndex((_, frame) => this.secondsAt(frame) <= seconds + 1e-6); }

  seek(frame) {
    this.frame = element("scrub").value = Math.max(0, Math.min(frame, this.last));
    element("clock").value = `${this.secondsAt(this.frame).toFixed(2)} s`;
    for (const channel of this.run.channels) channel.seek(this.frame);
    this.map.draw();
    this.metrics.draw(this.frame);
    showMessage(this.run);
    return this.pictures.draw();
  }

  toggle() {
    this.playing = !this.playing;
    element("play").textContent = this.playing ? "Pause" : "Play";
    if (this.playing && this.frame === this.last) this.seek(0);
    let seconds = this.secondsAt(this.frame), before = performance.now();
    const advance = () => {
      if (this.frameAt(seconds) !== this.frame) seconds = this.secondsAt(this.frame); // it was scrubbed
      seconds += (performance.now() - before) / 1000 * element("pace").value;
      before = performance.now();
      if (this.frameAt(seconds) !== this.frame) this.seek(this.frameAt(seconds));
      if (this.frame === this.last) this.toggle();
    };
    clearInterval(this.timer);
    if (this.playing) this.timer = setInterval(advance, 25);
  }
}

const ready = loadRun().then(async (run) => {
  const { config, outcome, verdict, seconds, ticks, seed, privileged } = run.summary, wanted = location.hash.match(/t=([\d.]+)/);
  document.title = element("title").textContent = `Camber · ${config}`;
  element("outcome").textContent = `${outcome} after ${figure(seconds)} s${verdict ? ": " + verdict : ""} · ${ticks} ticks · seed ${seed}`
    + (privileged?.length ? ` · told the truth: ${privileged.join(", ")}` : "");
  showTiming(run);
  showGraph(run.graph);
  const player = new Player(run);
  await player.seek(player.last);
  player.map.fit();
  if (wanted) await player.seek(player.frameAt(Number(wanted[1])));
  document.body.dataset.state = "ready";
  return player;
}).catch((failure) => {
  element("outcome").textContent = `This report cannot be shown: ${failure}`;
  document.body.dataset.state = "failed";
});
