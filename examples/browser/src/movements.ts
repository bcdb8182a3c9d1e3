/** The list of movements and their takes. */
import { colourOf, element, fromTemplate, onClick } from './dom.js';
import { secondsOf, type Chunk } from './signal.js';

export interface Movement {
  name: string;
  takes: Chunk[];
}

export interface MovementEvents {
  record(name: string): Promise<Chunk | undefined>;
  changed(): void;
}

export class Movements {
  private list: Movement[] = ['Still', 'Walk', 'Shake'].map((name) => ({ name, takes: [] }));

  constructor(private readonly events: MovementEvents) {
    onClick('#add', () => {
      let number = this.list.length + 1;
      while (this.named(`Movement ${number}`)) number++;
      this.list.push({ name: `Movement ${number}`, takes: [] });
      this.render();
      element<HTMLInputElement>('#movements li:last-child input').select();
    });
    this.draw();
  }

  get recorded(): Movement[] {
    return this.list.filter(({ takes }) => takes.length > 0);
  }

  /** Adds takes from elsewhere, in place of the movements that have none. */
  merge(movements: readonly Movement[]): void {
    this.list = this.recorded;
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
    element('#movements').replaceChildren(...this.list.map((movement) => this.rowOf(movement)));
  }

  private rowOf(movement: Movement): HTMLElement {
    const row = fromTemplate('#movement');
    const { takes } = movement;
    // A model numbers the movements that have takes, so these are the colours of its classes.
    row.style.setProperty('--colour', colourOf(this.recorded.indexOf(movement)));
    const seconds = Math.round(takes.reduce((sum, take) => sum + secondsOf(take), 0));
    const count = `${takes.length} ${takes.length === 1 ? 'take' : 'takes'}`;
    element('small', row).textContent =
      takes.length > 0 ? `${count}, ${seconds} s` : 'No takes yet';

    const input = element<HTMLInputElement>('input', row);
    input.value = movement.name;
    input.onchange = () => {
      const name = input.value.trim();
      if (name !== '' && (this.named(name) ?? movement) === movement) movement.name = name;
      input.value = movement.name;
    };
    onClick(element('.record', row), async () => {
      const take = await this.events.record(movement.name);
      if (take) takes.push(take);
      this.render();
    });
    const remove = element('.remove', row);
    remove.title = remove.ariaLabel =
      takes.length > 0 ? 'Remove the last take' : 'Remove this movement';
    onClick(remove, () => {
      if (!takes.pop()) this.list = this.list.filter((other) => other !== movement);
      this.render();
    });
    return row;
  }
}
