/** Joins the parts: a source feeds the live card and the recorder, and takes become a model. */
import { loadModel } from 'imukit/runtime';
import { attempt, download, element, onClick, say } from './dom.js';
import { readRecording, writeRecordings } from './files.js';
import { Live } from './live.js';
import { Movements } from './movements.js';
import { Recorder } from './recorder.js';
import { openSensors } from './sensors.js';
import { replay, type Source } from './signal.js';
import { simulatedStream, simulatedTakes } from './simulation.js';
import { trainInWorker } from './training.js';

const live = new Live();
const recorder = new Recorder();
let playing: { source: Source; control: AbortController } | undefined;
let sensors: Source | undefined;
let training: AbortController | undefined;
let modelBytes: Uint8Array<ArrayBuffer> | undefined;

const movements = new Movements({
  async record(name) {
    if (!sensors || playing?.source !== sensors) await playSensors();
    return recorder.record(name);
  },
  changed() {
    const count = movements.recorded.length;
    element('#save-takes').disabled = count === 0;
    if (training) return;
    element('#train').disabled = count < 2;
    setStatus(
      count < 2 ? 'Record at least two movements first.' : `Ready to learn ${count} movements.`,
    );
  },
});

function setStatus(text: string): void {
  element('#training').textContent = text;
}

function showPlaying(isPlaying: boolean): void {
  element('#sensors').hidden = element('#simulate').hidden = isPlaying;
  element('#stop').hidden = !isPlaying;
}

function stop(): void {
  playing?.control.abort();
  playing = undefined;
  recorder.cancel();
  live.stop();
  showPlaying(false);
}

function play(source: Source): void {
  stop();
  playing = { source, control: new AbortController() };
  const { signal } = playing.control;
  live.start(source.name);
  showPlaying(true);
  source
    .play((chunk) => {
      recorder.take(chunk);
      live.take(chunk);
    }, signal)
    .catch((error: Error) => say(error.message))
    .finally(() => signal.aborted || stop());
}

async function playSensors(): Promise<void> {
  sensors = await openSensors();
  play(sensors);
}

async function useModel(bytes: Uint8Array<ArrayBuffer>): Promise<void> {
  live.setModel(await loadModel(bytes));
  modelBytes = bytes;
  element('#save-model').disabled = false;
}

async function train(): Promise<void> {
  const progress = element<HTMLProgressElement>('#progress');
  const setBusy = (busy: boolean): void => {
    progress.hidden = element('#cancel').hidden = !busy;
    element('#train').hidden = busy;
  };
  const { signal } = (training = new AbortController());
  const started = performance.now();
  setBusy(true);
  progress.removeAttribute('value');
  setStatus('Starting…');
  let outcome = 'Training stopped.';
  try {
    const trained = await trainInWorker(movements.recorded, signal, (done, secondsLeft) => {
      progress.value = done;
      if (secondsLeft !== undefined) setStatus(`Training: about ${Math.ceil(secondsLeft)} s left.`);
    });
    if (!trained) return;
    await useModel(trained.bytes);
    outcome = `Trained in ${Math.ceil((performance.now() - started) / 1000)} s. ${trained.summary}`;
    element('#live').scrollIntoView({ behavior: 'smooth', block: 'nearest' });
  } finally {
    training = undefined;
    setBusy(false);
    setStatus(outcome);
    element('#train').disabled = movements.recorded.length < 2;
  }
}

async function openFiles(files: readonly File[]): Promise<void> {
  for (const file of files) {
    if (file.name.toLowerCase().endsWith('.safetensors')) {
      await useModel(new Uint8Array(await file.arrayBuffer()));
      setStatus(`Using ${file.name}.`);
    } else {
      const { recording, movements: labelled } = await readRecording(file);
      if (labelled.length > 0) movements.merge(labelled);
      play(replay(file.name, recording));
    }
  }
}

onClick('#sensors', playSensors);
onClick('#simulate', () => play(simulatedStream()));
onClick('#stop', stop);
onClick('#examples', () => {
  movements.merge(simulatedTakes());
  element('#examples').hidden = true;
});
onClick('#train', train);
onClick('#cancel', () => training?.abort());
onClick('#save-model', () => download('model.safetensors', modelBytes!));
onClick('#save-takes', () => download('recordings.csv', writeRecordings(movements.recorded)));
onClick('#message button', () => say(''));

const picker = element<HTMLInputElement>('#file');
onClick('#open', () => picker.click());
picker.onchange = async () => {
  await attempt(() => openFiles([...picker.files!]));
  picker.value = '';
};
document.ondragover = (event) => {
  event.preventDefault();
  element('#drop').hidden = false;
};
document.ondragleave = () => (element('#drop').hidden = true);
document.ondrop = (event) => {
  event.preventDefault();
  element('#drop').hidden = true;
  void attempt(() => openFiles([...event.dataTransfer!.files]));
};

element('#insecure').hidden = isSecureContext;
