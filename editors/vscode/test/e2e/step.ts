// One named part of the test.

export async function step(name: string, body: () => Promise<void>): Promise<void> {
  const started = Date.now();
  try {
    await body();
  } catch (cause) {
    throw new Error(`this failed: ${name}`, { cause });
  }
  console.log(`${((Date.now() - started) / 1_000).toFixed(1).padStart(6)} s  ${name}`);
}
