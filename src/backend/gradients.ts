/**
 * Registers the gradients of TensorFlow.js's ops, which its core leaves out. Node cannot load the file
 * below as it is published, so the build embeds it in this module, tied to the installed core.
 */
import '@tensorflow/tfjs-core/dist/register_all_gradients.js';
