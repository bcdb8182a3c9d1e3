// A TypeDoc plugin. It names each module of the API reference as a program imports it.
import { Converter } from 'typedoc';

export function load(application) {
  application.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const entry of project.children) {
      entry.name = entry.name === 'index' ? 'imukit' : `imukit/${entry.name}`;
    }
  });
}
