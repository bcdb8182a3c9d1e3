/** The C export as an Arduino library, with a sketch that shows a sensor loop. */
import { encodeUtf8 } from '../model/utf8.js';
import { DEFAULT_NAME, write as writeC } from './c.js';
import { named } from './c/source.js';
import type { Writer } from './format.js';

const PROPERTIES = `name=@name@
version=1.0.0
author=imukit export
maintainer=imukit export
sentence=Recognises activities from motion sensors.
paragraph=A trained model as plain C. It allocates nothing and needs no other library.
category=Data Processing
url=
architectures=*
includes=@name@.h
`;

const SKETCH = `// Prints the likeliest class each time that the model has a new result.
#include <@name@.h>

static @name@_stream stream;

// Fills in one sample, if there is a new one. The top of @name@.h lists its channels and units, and
// samples must come at @NAME@_RATE_HZ.
//
// This version reads a line of numbers with commas between them from the serial port, so that a
// recording can be played to a board. Replace it with your sensor's calls.
static bool readSample(float *sample) {
  while (Serial.available() && isspace(Serial.peek())) Serial.read();
  if (!Serial.available()) return false;
  for (int channel = 0; channel < @NAME@_CHANNELS; channel++) sample[channel] = Serial.parseFloat();
  return true;
}

void setup() {
  Serial.begin(115200);
  @name@_stream_init(&stream);
}

void loop() {
  float sample[@NAME@_CHANNELS], probabilities[@NAME@_CLASSES];
  if (!readSample(sample) || !@name@_stream_push(&stream, sample, probabilities)) return;

  int best = 0;
  for (int i = 1; i < @NAME@_CLASSES; i++) {
    if (probabilities[i] > probabilities[best]) best = i;
  }
  Serial.print(@name@_classes[best]);
  Serial.print(' ');
  Serial.println(probabilities[best]);
}
`;

export const write: Writer = (model, options) => {
  const { name = DEFAULT_NAME } = options;
  const exported = writeC(model, options);
  return {
    ...exported,
    files: [
      ...exported.files.map((file) => ({ ...file, path: `src/${file.path}` })),
      { path: 'library.properties', bytes: encodeUtf8(named(PROPERTIES, name)) },
      { path: 'examples/Classify/Classify.ino', bytes: encodeUtf8(named(SKETCH, name)) },
    ],
    summary: [
      ...exported.summary,
      `Copy the folder into your sketchbook's libraries, and open File > Examples > ${name} > Classify.`,
    ],
  };
};
