// The entry point of the coordinator's process, which has nothing to do but enquire.
import { workloads } from './workloads.js';

process.on('message', ({ name, input }: { name: keyof typeof workloads; input: never }) => {
  void workloads[name](input).then((output) => process.send!(output));
});
process.once('disconnect', () => process.exit());
