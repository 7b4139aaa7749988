//! The commands beside `run`.

use std::process::Stdio;

use image::AnimationDecoder;

use crate::workspace::{SWEEP, Workspace, number, parse, project};

fn with_models() -> Workspace {
    let workspace = Workspace::new("");
    workspace.copy_in(&project("experiments/papers/models"));
    workspace
}

#[test]
fn init_gives_an_experiment_that_runs_and_never_overwrites_it() {
    let workspace = Workspace::new("");
    workspace.run("init demo", 0);
    let said = workspace.run("run demo/../demo/experiment.toml", 0).stderr;
    assert!(
        said.replace('\\', "/")
            .contains("is in demo/report/index.html"),
        "{said}"
    );
    assert!(
        workspace
            .path("demo/report/plates/shapes/guitar.pdf")
            .exists()
    );
    assert!(
        workspace
            .run("init demo", 2)
            .stderr
            .contains("exists already")
    );
}

#[test]
fn init_points_at_the_users_shapes() {
    let workspace = Workspace::new("");
    workspace.run("init deep/er --shapes shapes/*r.png", 0);
    assert!(
        workspace
            .run("run deep/er/experiment.toml --dry-run", 0)
            .stdout
            .contains("2 shapes")
    );
    workspace.run("init other --shapes nowhere", 2);
}

#[test]
fn a_trace_reads_back_unchanged() {
    let workspace = Workspace::new("");
    workspace.run("trace shapes/guitar.png -o guitar.csv", 0);
    assert_eq!(
        workspace.run("trace guitar.csv", 0).stdout,
        workspace.read("guitar.csv")
    );
    assert_eq!(
        parse(
            &workspace
                .run("distance guitar.csv shapes/guitar.png", 0)
                .stdout
        )[0]["hausdorff"],
        "0"
    );
}

#[test]
fn trace_says_that_it_writes_csv_under_another_formats_name() {
    let workspace = Workspace::new("");
    let warns = |name: &str| {
        let said = workspace.run(&format!("trace shapes/guitar.png -o {name}"), 0);
        said.stderr.contains("writes CSV")
    };
    assert_eq!(
        ["a.svg", "a.JSON", "a.png", "a.txt", "a"].map(warns),
        [true, true, true, false, false]
    );
}

#[test]
fn distance_finds_a_maximum_inside_an_edge() {
    let workspace = Workspace::new("");
    workspace.write("a.csv", "x,y\n0,0\n100,0\n10,100\n");
    workspace.write("b.csv", "x,y\n0,100\n0,10\n80,10\n");
    let said = workspace.run("distance --open a.csv b.csv", 0).stdout;
    assert!(
        said.starts_with("hausdorff,hausdorff_points,")
            && (number(&parse(&said)[0], "hausdorff") - 910.0 / 19.0).abs() < 1e-7
    );
}

#[test]
fn trace_never_overwrites_its_input() {
    let workspace = Workspace::new("");
    workspace.write("a.csv", "x,y\n0,0\n100,0\n10,100\n");
    assert!(
        workspace
            .run("trace a.csv -o a.csv", 2)
            .stderr
            .contains("overwrite")
    );
}

#[test]
fn a_missing_input_is_named() {
    let workspace = Workspace::new("");
    assert!(
        workspace
            .run("trace missing.png", 2)
            .stderr
            .contains("missing.png")
    );
}

#[test]
fn one_of_several_shapes_is_picked_by_name() {
    let workspace = Workspace::new("");
    workspace.write(
        "two.csv",
        "id,x,y\np,0,0\np,1,0\np,0,1\nq,5,5\nq,6,5\nq,5,7\n",
    );
    assert!(
        workspace
            .run("fit two.csv --method polygon --budget 3", 2)
            .stderr
            .contains("--shape")
    );
    assert_eq!(
        workspace.run("trace two.csv --shape q", 0).stdout,
        "x,y\n5,5\n6,5\n5,7\n"
    );
}

#[test]
fn the_extension_chooses_the_format() {
    let workspace = with_models();
    for (name, signature) in [
        ("a.png", &b"\x89PNG"[..]),
        ("a.PDF", b"%PDF"),
        ("a.svg", b"<svg"),
        ("a.csv", b"x,y\n"),
    ] {
        workspace.run(
            &format!("render heart.bez --start -3,4 --iterations 3 -o {name}"),
            0,
        );
        assert!(
            std::fs::read(workspace.path(name))
                .unwrap()
                .starts_with(signature)
        );
    }
    workspace.run("render heart.bez -o a.docx", 2);
}

#[test]
fn render_refuses_too_many_points() {
    let workspace = with_models();
    assert!(
        workspace
            .run("render heart.bez --iterations 50", 2)
            .stderr
            .contains("4503599627370496 points")
    );
}

#[test]
fn exports_keep_the_curve() {
    let workspace = with_models();
    workspace.run("export heart.bez -o heart.json", 0);
    workspace.run("export heart.json -o again.bez", 0);
    assert_eq!(workspace.read("again.bez"), workspace.read("heart.bez"));
    workspace.run("export heart.json -o heart.svg", 0);
    workspace.run("trace heart.bez -o heart.csv", 0);
    assert!(
        number(
            &parse(&workspace.run("distance heart.csv heart.svg", 0).stdout)[0],
            "hausdorff"
        ) < 1e-3
    );
}

#[test]
fn the_table_of_maps_follows_u() {
    let workspace = with_models();
    let maps = parse(
        &workspace
            .run(
                "export parabola.bez --u 0.25 --probabilities determinant",
                0,
            )
            .stdout,
    );
    assert!(
        (number(&maps[0], "d") - 0.0625).abs() < 1e-12
            && (number(&maps[0], "probability") - 1.0 / 28.0).abs() < 1e-12
    );
}

#[test]
fn animations_move() {
    let workspace = with_models();
    workspace.run(
        "animate two-curves-p1.bez --to two-curves-p5.bez --combined --algorithm chaos \
         --iterations 2000 --frames 3 -o a.gif",
        0,
    );
    let gif = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(
        std::fs::read(workspace.path("a.gif")).unwrap(),
    ))
    .unwrap();
    let frames = gif.into_frames().collect_frames().unwrap();
    assert!(frames.len() == 3 && frames[0].buffer() != frames[2].buffer());
    workspace.run(
        "animate parabola.bez --u 0.25 --to-u 0.75 --iterations 1 --frames 3 -o frames/u.csv",
        0,
    );
    assert_eq!(
        workspace.read("frames/u-0002.csv"),
        "x,y\n0,0\n0.5,0.25\n1,1\n"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let workspace = with_models();
    let mut child = workspace
        .command("render heart.bez --iterations 14")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn every_command_has_an_example() {
    let workspace = Workspace::new("");
    for command in [
        "run", "merge", "report", "init", "trace", "fit", "render", "export", "animate", "distance",
    ] {
        assert!(
            workspace
                .run(&format!("{command} --help"), 0)
                .stdout
                .contains("Example")
        );
    }
}

#[test]
fn completions_know_the_keys() {
    let workspace = Workspace::new("");
    assert!(
        workspace
            .run("completions zsh", 0)
            .stdout
            .contains("--tolerance")
    );
}

#[test]
fn shards_count_from_one() {
    let workspace = Workspace::new(SWEEP);
    let refusal = workspace.run("run e.toml --shard 0/2", 2).stderr;
    assert!(refusal.contains("--shard"), "{refusal}");
    workspace.run("run e.toml --shard 2/2", 0);
}

#[test]
fn the_published_schema_is_current() {
    let workspace = Workspace::new("");
    let published = std::fs::read_to_string(project("docs/experiment.schema.json")).unwrap();
    assert_eq!(
        workspace.run("schema", 0).stdout,
        published.replace('\r', ""),
        "write `fractour schema` to docs/experiment.schema.json"
    );
}
