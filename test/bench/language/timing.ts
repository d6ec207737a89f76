/** Sorted milliseconds of each round. CPU time is of all this process's threads, and holds up on a busy machine. */
export async function timed(rounds, work) {
  const [wall, cpu] = [[], []];
  for (let round = 0; round < rounds; round++) {
    const [start, used] = [performance.now(), process.cpuUsage()];
    await work(round);
    const { user, system } = process.cpuUsage(used);
    wall.push(performance.now() - start);
    cpu.push((user + system) / 1000);
  }
  return { wall: wall.sort((a, b) => a - b), cpu: cpu.sort((a, b) => a - b) };
}

export const median = (sorted) => sorted[sorted.length >> 1];

const rounded = (ms) => (ms === undefined ? '' : Number(ms.toFixed(ms < 100 ? 1 : 0)));

export const row = ({ wall, cpu }, ratio = '') => ({
  'median ms': rounded(median(wall)),
  '95% ms': wall.length < 20 ? '' : rounded(wall[Math.floor(wall.length * 0.95)]),
  'CPU ms': rounded(cpu && median(cpu)),
  ratio,
});

/** How many times the first takes as long as the second, by the clock and by CPU time. */
export const times = (one, other) =>
  ['wall', 'cpu'].map((by) => (median(one[by]) / median(other[by])).toFixed(1)).join(' ×, by CPU ') + ' ×';
