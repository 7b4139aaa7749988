//! `cluster/slurm.sh`, with stand-ins for Slurm's commands.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::workspace::{Said, Workspace, finish, project};

const EXPERIMENT: &str = "[[dataset]]\npath = 'shapes'\n[[method]]\nkind = 'polygon'\ntolerance = \
                          4\n[output]\nplates = false\n";

/// It queues job N as the files `queue/N.sh` and `queue/N.options`.
const SBATCH: &str = r#"#!/bin/sh
case " $* " in *" --wrong "*) exit 1 ;; *" --test-only "*) exit 0 ;; esac
mkdir -p queue
if [ -e queue/1.sh ]; then job=2; else job=1; fi
cat > queue/$job.sh
printf '%s\n' "$@" ${SBATCH_ARRAY_INX:+"--array=$SBATCH_ARRAY_INX"} ${SBATCH_WAIT:+--wait} > queue/$job.options
echo "$job;cluster"
case " $* " in *" --wait "*) exit "${JOB_STATUS:-0}" ;; esac
"#;

const SCANCEL: &str = "#!/bin/sh\n[ \"$1\" = --clusters=cluster ] && rm \"queue/$2\".*\n";

const SHARDS: usize = 1;
const MERGE: usize = 2;

struct Cluster(Workspace);

impl Cluster {
    fn new() -> Self {
        let cluster = Self(Workspace::new(EXPERIMENT));
        cluster.install("sbatch", SBATCH);
        cluster.install("scancel", SCANCEL);
        let program = cluster.0.path("bin/fractour");
        symlink(env!("CARGO_BIN_EXE_fractour"), program).unwrap();
        cluster
    }

    fn install(&self, name: &str, script: &str) {
        let name = format!("bin/{name}");
        self.0.write(&name, script);
        fs::set_permissions(self.0.path(&name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// The arguments after the folder are split at spaces.
    fn script(&self, out: &str, arguments: &str) -> Command {
        let (bin, inherited) = (self.0.path("bin"), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .arg(project("cluster/slurm.sh"))
            .args(["e.toml", out])
            .args(arguments.split(' '))
            .current_dir(self.0.path(""))
            .env_clear()
            .env("PATH", format!("{}:{inherited}", bin.display()));
        command
    }

    #[track_caller]
    fn submit(&self, arguments: &str, code: i32) -> Said {
        finish(self.script("out", arguments), code)
    }

    /// Without those that every job has.
    fn options(&self, job: usize) -> String {
        let usual = ["--parsable", "--job-name=fractour", "--output="];
        let options = self.0.read(&format!("queue/{job}.options"));
        let others = options
            .lines()
            .filter(|option| !usual.iter().any(|start| option.starts_with(start)));
        others.collect::<Vec<_>>().join(" ")
    }

    /// As under `--export=NONE` and `--chdir`.
    #[track_caller]
    fn run(&self, job: usize, task: &str, code: i32) -> Said {
        let mut command = Command::new("/bin/sh");
        command
            .arg(self.0.path(&format!("queue/{job}.sh")))
            .current_dir(self.0.path("queue"))
            .env_clear()
            .env("SLURM_ARRAY_TASK_ID", task);
        finish(command, code)
    }

    fn is_idle(&self) -> bool {
        !self.0.path("queue/1.sh").exists()
    }
}

#[test]
fn jobs_give_a_plain_runs_tables_in_any_folder_and_environment() {
    for out in ["100%j it's $HOME `a` \"b\"", "-back\\slash"] {
        let cluster = Cluster::new();
        finish(cluster.script(out, "2"), 0);
        cluster.run(SHARDS, "1", 0);
        cluster.run(SHARDS, "2", 0);
        cluster.run(MERGE, "", 0);
        cluster.0.run("run e.toml --out plain", 0);
        assert_eq!(cluster.0.tables(out), cluster.0.tables("plain"));
    }
}

#[test]
fn a_folders_name_is_no_pattern_of_slurms() {
    for (out, log) in [
        ("5%j", "/5%%j/logs/shard-%A-%a.txt\n"),
        ("5%j\\", "/5%j\\\\/logs/shard.txt\n"),
    ] {
        let cluster = Cluster::new();
        finish(cluster.script(out, "2"), 0);
        let options = cluster.0.read("queue/1.options");
        assert!(options.contains("\n--output=/"), "{options}");
        assert!(options.contains(log), "{options}");
    }
}

#[test]
fn only_the_shards_are_an_array_however_it_is_spelled() {
    for arguments in [
        "9 --array=1-9%2",
        "9 --array 1-9%2",
        "9 --arr=1-9%2",
        "9 --ar 1-9%2",
        "9 -a 1-9%2",
        "9 -a1-9%2",
        "9 -Qa 1-9%2",
    ] {
        let cluster = Cluster::new();
        cluster.submit(arguments, 0);
        assert_eq!(cluster.options(SHARDS), "--array=1-9%2", "{arguments}");
        assert_eq!(cluster.options(MERGE), "--dependency=afterany:1");
    }
}

#[test]
fn variables_reach_the_job_that_they_are_meant_for() {
    let cluster = Cluster::new();
    let mut script = cluster.script("out", "9");
    script.envs([("SBATCH_ARRAY_INX", "1-9%2"), ("SBATCH_WAIT", "1")]);
    finish(script, 0);
    assert_eq!(cluster.options(SHARDS), "--array=1-9%2");
    assert_eq!(cluster.options(MERGE), "--dependency=afterany:1 --wait");
}

#[test]
fn the_shards_and_the_merge_get_their_own_options() {
    let cluster = Cluster::new();
    cluster.submit(
        "2 -Ht 9 --comment -a --dep afterok:5 -- --mem=1G -dafter:6",
        0,
    );
    assert_eq!(
        cluster.options(SHARDS),
        "--dependency=afterok:5 --array=1-2 -H -t 9 --comment=-a"
    );
    assert_eq!(
        cluster.options(MERGE),
        "--dependency=afterany:1,after:6 -H -t 9 --comment=-a --mem=1G"
    );
}

#[test]
fn a_mistake_leaves_nothing_queued() {
    for (arguments, cause) in [
        ("2 -- --wrong", "refused the merge"),
        ("2 --wrong", "refused the shards"),
        ("2 --array=0-1", "has task 0"),
        ("2 --array=1,3%1", "has task 3"),
        ("2 --array", "needs a value"),
        ("2 --wrap=true", "would replace"),
        ("0", "SHARDS"),
        ("--time=9", "SHARDS"),
    ] {
        let cluster = Cluster::new();
        let said = cluster.submit(arguments, 2).stderr;
        assert!(said.contains(cause), "{said}");
        assert!(cluster.is_idle(), "{arguments}");
    }
}

#[test]
fn shards_that_cannot_be_cancelled_are_named_with_the_way_on() {
    let cluster = Cluster::new();
    cluster.install("scancel", "#!/bin/sh\nexit 1\n");
    let said = cluster.submit("2 -- --wrong", 2).stderr;
    assert!(said.contains("still queued as job 1"), "{said}");
    assert!(said.contains("'merge' '--out=out'"), "{said}");
}

#[test]
fn a_merge_that_was_waited_for_gives_its_status() {
    let cluster = Cluster::new();
    let mut script = cluster.script("out", "2 --wait");
    script.env("JOB_STATUS", "1");
    assert!(finish(script, 1).stderr.contains("merge ended"));
    assert_eq!(cluster.options(SHARDS), "--array=1-2");
}

#[test]
fn a_trial_queues_and_writes_nothing() {
    let cluster = Cluster::new();
    cluster.submit("2 --test-only -- --wrong", 1);
    cluster.submit("2 --test", 0);
    assert!(cluster.is_idle() && !cluster.0.path("out").exists());
}

#[test]
fn logs_are_not_written_through_a_link() {
    for link in ["out/logs", "out/logs/merge-2.txt"] {
        let cluster = Cluster::new();
        let link = cluster.0.path(link);
        fs::create_dir_all(link.parent().unwrap()).unwrap();
        symlink(cluster.0.path("shapes"), link).unwrap();
        assert!(cluster.submit("2", 2).stderr.contains("is a link"));
        assert!(cluster.is_idle());
    }
}

#[test]
fn outside_code_runs_only_with_run_code() {
    let cluster = Cluster::new();
    let method = "[[method]]\nkind = 'command'\ncommand = '/bin/sh worker.sh'\n";
    cluster.0.write("e.toml", format!("{EXPERIMENT}{method}"));
    cluster.0.write("worker.sh", ": > started\n");
    assert!(cluster.submit("1", 2).stderr.contains("--run-code"));
    assert!(cluster.is_idle());
    cluster.submit("1 --run-code", 0);
    // The worker never answers, so the shard fails.
    cluster.run(SHARDS, "1", 2);
    assert!(cluster.0.path("started").exists());
}
