/** A video beside the signals. Once one moment is marked in both, the video and the cursor move together. */
import { byId, setText, toast } from './dom.js';
import { keepCursorInView } from './moving.js';
import type { State } from './state.js';

/** The video seeks only if the cursor is further than this from its frame. */
const SLACK_SECONDS = 0.02;

export class Video {
  private readonly player = byId<HTMLVideoElement>('player');
  private name?: string;
  /** Where the cursor was when the two last agreed. */
  private cursor?: number;

  constructor(private readonly state: State) {
    const picker = byId<HTMLInputElement>('video-file');
    picker.onchange = () => {
      const [file] = picker.files ?? [];
      if (file) this.load(file.name, URL.createObjectURL(file));
    };
    this.player.onerror = () =>
      toast('This browser cannot play that video. Convert it to MP4 (H.264) or WebM.');
    this.player.onplay =
      this.player.onseeked =
      this.player.onloadedmetadata =
        () => state.onChange();
    if (state.setup.video) this.load(state.setup.video, 'video');
  }

  /** The time in the recording in view at which the video starts, if the two are lined up. */
  private get offset(): number | undefined {
    const { memory, recording } = this.state;
    return memory.get('videos').find((one) => one.name === this.name && one.recording === recording)
      ?.offset;
  }

  choose(): void {
    byId('video-file').click();
  }

  togglePlay(): void {
    if (!this.name) return toast('Press V to choose a video first.');
    if (this.player.paused) this.player.play().catch(() => {});
    else this.player.pause();
  }

  toggleMark(): void {
    const { name, offset, player } = this;
    const { memory, recording, cursor } = this.state;
    if (!name) return toast('Press V to choose a video first.');
    const others = memory
      .get('videos')
      .filter((one) => one.name !== name || one.recording !== recording);
    if (offset !== undefined) memory.set('videos', others);
    else if (cursor === undefined) toast('Click the same moment in the signals first.');
    else
      memory.set('videos', [...others, { name, recording, offset: cursor - player.currentTime }]);
    this.state.onChange();
  }

  /** Whichever of the cursor and the video has moved, the other follows. */
  update(): void {
    const { state, player, offset } = this;
    const time = (state.cursor ?? NaN) - (offset ?? NaN);
    const isOutside = time < 0 || time > player.duration;
    byId('video').hidden = !this.name;
    player.classList.toggle('outside', isOutside);
    setText('mark-text', offset === undefined ? 'Line up here' : 'Unlink');
    setText(
      'video-note',
      offset === undefined
        ? 'Pause on a moment that is easy to find, such as a clap. Click the same moment in the signals, and line them up.'
        : isOutside
          ? 'The video does not cover this moment.'
          : 'The video follows the cursor. Space plays it.',
    );
    if (offset === undefined || player.readyState === 0) return;
    if (state.cursor !== this.cursor) {
      if (isOutside) player.pause();
      else if (Math.abs(time - player.currentTime) > SLACK_SECONDS) player.currentTime = time;
    } else if (
      !player.paused ||
      (!isOutside && Math.abs(time - player.currentTime) > SLACK_SECONDS)
    ) {
      state.cursor = player.currentTime + offset;
      keepCursorInView(state);
    }
    this.cursor = state.cursor;
    if (!player.paused) state.onChange();
  }

  private load(name: string, address: string): void {
    URL.revokeObjectURL(this.player.src);
    [this.name, this.player.src, this.cursor] = [name, address, undefined];
    this.state.onChange();
  }
}
