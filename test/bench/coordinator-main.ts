// The entry point of the coordinator's process, which has nothing to do but enquire.
import { keepHeapSmall } from '../../core/runtime/heap.js';
import { workloads } from './workloads.js';

keepHeapSmall();
process.on('message', ({ name, input }: { name: keyof typeof workloads; input: never }) => {
  void workloads[name](input).then((output) => process.send!(output));
});
process.once('disconnect', () => process.exit());
