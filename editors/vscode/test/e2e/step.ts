// One named part of the test.

export async function step(name: string, body: () => Promise<void>): Promise<void> {
  console.log(`- ${name}`);
  const started = Date.now();
  await body();
  console.log(`  ${((Date.now() - started) / 1_000).toFixed(1)} s`);
}
