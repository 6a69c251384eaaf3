// Runs SQL in DuckDB once, then other SQL several times, and prints the seconds of each of those runs:
//   node time_duckdb.js SETUP_SQL TIMED_SQL RUNS
const { DuckDBInstance } = require("@duckdb/node-api");

async function main(setup, timed, runs) {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(setup);
  for (let run = 0; run < Number(runs); ++run) {
    const start = performance.now();
    await connection.run(timed);
    console.log((performance.now() - start) / 1000);
  }
}

main(...process.argv.slice(2));
