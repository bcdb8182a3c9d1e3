/** The build replaces this module by a bundle, so that users need not install Ajv. */
export { Ajv } from 'ajv';
