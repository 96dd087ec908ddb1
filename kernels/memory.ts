// Arrays are addresses in the shared memory. These read and write their entries.

/** Which piece of the job this thread is on, and which thread it is. Globals are private to a thread. */
export let chunk: i32 = 0;
export let thread: i32 = 0;

export function enter(chunkNumber: i32, threadNumber: i32): void {
  chunk = chunkNumber;
  thread = threadNumber;
}

/** Has the operating system provide these pages of 4 KiB. It changes no bit, whatever another thread is writing. */
export function touchPages(begin: i32, end: i32): void {
  for (let page = begin; page < end; page++) atomic.or<i32>(<usize> page << 12, 0);
}

/** The address of entry `index` in an array of T. */
export function at<T>(array: usize, index: i32): usize {
  return array + (<usize> index << alignof<T>());
}

export function get<T>(array: usize, index: i32): T {
  return load<T>(array + (<usize> index << alignof<T>()));
}

export function put<T>(array: usize, index: i32, value: T): void {
  store<T>(array + (<usize> index << alignof<T>()), value);
}

/** Loads two doubles, or one if `count` is 1. */
export function loadDoubles(address: usize, count: i32): v128 {
  return count > 1 ? v128.load(address) : v128.load64_zero(address);
}

export function storeDoubles(address: usize, value: v128, count: i32): void {
  if (count > 1) v128.store(address, value);
  else v128.store64_lane(address, value, 0);
}

/**
 * The place of `key` in `list`, which holds `size` keys; a new key is added at `size`. `places` remembers
 * where each key went and is checked against the list, so it never needs clearing (Briggs and Torczon).
 */
export function placeOf(key: i32, list: usize, size: i32, places: usize): i32 {
  const place = get<i32>(places, key);
  if (<u32> place < <u32> size && get<i32>(list, place) === key) return place;
  put<i32>(places, key, size);
  put<i32>(list, size, key);
  return size;
}
