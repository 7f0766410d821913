export { AlgorithmicComparator, InOrderComparator } from "./comparator.ts";
export { RandomStimulus } from "./random-stimulus.ts";
export { Subscriber } from "./subscriber.ts";
