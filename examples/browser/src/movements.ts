/** The list of movements and their takes. */
import { colourOf, element, fromTemplate, onClick } from './dom.js';
import { isNothing, NOTHING, secondsOf, type Chunk } from './signal.js';

export interface Movement {
  name: string;
  takes: Chunk[];
}

/** Activities go on for a while. A gesture is over in a second or two, and is counted. */
export type Mode = 'activities' | 'gestures';

export interface MovementEvents {
  /** Gives the takes, which are none if the user cancels. */
  record(name: string, isGesture: boolean): Promise<Chunk[]>;
  changed(): void;
}

const SUGGESTED = {
  activities: ['Still', 'Walk', 'Shake'],
  gestures: [NOTHING, 'Punch', 'Circle'],
};

const ADVICE = {
  activities:
    'A take lasts ten seconds. Give each movement two or more, holding the phone as you will later.',
  gestures: `Make the gesture once at each of five cues. For ${NOTHING}, record ten seconds of what should not count: rest, fidget, walk.`,
};

/** Takes from a file that are usually shorter than this are gestures. */
const LONGEST_GESTURE_SECONDS = 5;

const empty = (name: string): Movement => ({ name, takes: [] });

function modeOf(movements: readonly Movement[]): Mode {
  const lengths = movements.flatMap((one) => (isNothing(one) ? [] : one.takes.map(secondsOf)));
  const short = lengths.filter((seconds) => seconds < LONGEST_GESTURE_SECONDS);
  return 2 * short.length >= lengths.length ? 'gestures' : 'activities';
}

export class Movements {
  mode: Mode = 'activities';
  /** Each mode keeps its own takes. */
  private readonly lists = {
    activities: SUGGESTED.activities.map(empty),
    gestures: SUGGESTED.gestures.map(empty),
  };

  constructor(private readonly events: MovementEvents) {
    onClick('#add', () => {
      let number = this.list.length + 1;
      while (this.named(`Movement ${number}`)) number++;
      this.list.push({ name: `Movement ${number}`, takes: [] });
      this.render();
      element<HTMLInputElement>('#movements li:last-child input').select();
    });
    element('#mode').onchange = ({ target }) => {
      this.mode = (target as HTMLInputElement).value as Mode;
      this.render();
    };
    this.draw();
  }

  private get list(): Movement[] {
    return this.lists[this.mode];
  }

  get recorded(): Movement[] {
    return this.list.filter(({ takes }) => takes.length > 0);
  }

  /** Adds takes from elsewhere, in place of the movements that have none. */
  merge(movements: readonly Movement[]): void {
    this.mode = modeOf(movements);
    this.lists[this.mode] = this.list.filter((one) => one.takes.length > 0 || isNothing(one));
    for (const { name, takes } of movements) {
      if (!this.named(name)) this.list.push({ name, takes: [] });
      this.named(name)!.takes.push(...takes);
    }
    this.render();
  }

  private named(name: string): Movement | undefined {
    return this.list.find((movement) => movement.name.toLowerCase() === name.toLowerCase());
  }

  private render(): void {
    this.draw();
    this.events.changed();
  }

  private draw(): void {
    element<HTMLInputElement>(`#mode [value=${this.mode}]`).checked = true;
    element('#advice').textContent = ADVICE[this.mode];
    element('#movements').replaceChildren(...this.list.map((movement) => this.rowOf(movement)));
  }

  private rowOf(movement: Movement): HTMLElement {
    const row = fromTemplate('#movement');
    const { takes } = movement;
    // A model numbers the movements that have takes, so these are the colours of its classes.
    row.style.setProperty(
      '--colour',
      colourOf(isNothing(movement) ? -1 : this.recorded.indexOf(movement)),
    );
    const seconds = Math.round(takes.reduce((sum, take) => sum + secondsOf(take), 0));
    const count = `${takes.length} ${takes.length === 1 ? 'take' : 'takes'}`;
    element('small', row).textContent =
      takes.length > 0 ? `${count}, ${seconds} s` : 'No takes yet';

    const input = element<HTMLInputElement>('input', row);
    input.value = movement.name;
    input.readOnly = isNothing(movement);
    input.onchange = () => {
      const name = input.value.trim();
      if (name !== '' && (this.named(name) ?? movement) === movement) movement.name = name;
      input.value = movement.name;
    };
    onClick(element('.record', row), async () => {
      const isGesture = this.mode === 'gestures' && !isNothing(movement);
      takes.push(...(await this.events.record(movement.name, isGesture)));
      this.render();
    });
    const remove = element('.remove', row);
    remove.title = remove.ariaLabel =
      takes.length > 0 ? 'Remove the last take' : 'Remove this movement';
    remove.disabled = isNothing(movement) && takes.length === 0;
    onClick(remove, () => {
      if (!takes.pop()) this.list.splice(this.list.indexOf(movement), 1);
      this.render();
    });
    return row;
  }
}
