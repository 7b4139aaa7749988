//! A whole sweep, from masks to tables, in shapes a second.

use std::process::ExitCode;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fractour::Registry;

fn sweep(criterion: &mut Criterion) {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("datasets/leaves");
    let files = std::fs::read_dir(folder)
        .expect("the bundled leaves")
        .flatten()
        .map(|entry| entry.path());
    let mut leaves: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|extension| extension == "png"))
        .collect();
    leaves.sort();
    let (work, mut group) = (
        tempfile::tempdir().expect("a temporary folder"),
        criterion.benchmark_group("sweep"),
    );
    for count in [3, 10, 30] {
        let experiment = work.path().join(format!("{count}.toml"));
        let text = format!(
            "[[dataset]]\npath = {:?}\n[[method]]\nkind = ['bezier', \
             'fractal-interpolation']\ntolerance = [1, 2]\n[[render]]\niterations = {{ from = 0, \
             to = 6 }}\n[output]\ndir = 'report'\nplates = false\n",
            &leaves[..count]
        );
        std::fs::write(&experiment, text).expect("a written experiment");
        let arguments = [
            "fractour",
            "run",
            experiment.to_str().expect("a Unicode path"),
            "--fresh",
            "--quiet",
        ];
        group
            .sample_size(10)
            .throughput(Throughput::Elements(count as u64));
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
            bencher.iter(|| {
                assert_eq!(
                    fractour::main(&Registry::new(), arguments),
                    ExitCode::SUCCESS
                )
            });
        });
    }
}

criterion_group!(benches, sweep);
criterion_main!(benches);
