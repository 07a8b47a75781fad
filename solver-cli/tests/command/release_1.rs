//! Every subcommand, flag and named value of release 1 is still taken. Never remove one from here.

use crate::support::Folder;

const INPUT: &str = "--format=model --format=minibex --format=bch --format=mbx --format=realpaver \
    --format=rp --format=MODEL --set=n=1 --depth=3 --propagation=automatic --propagation=rules \
    --propagation=inclusion --propagation=table";
const OUTPUT: &str = "--all --stats --conditions --output=a --csv=a --csv=- --plot=a --axes=x,y";
const ACCURACY: &str = "--precision=1e-3 --gap=0 --abs-gap=0.5 --tolerance=1e-9";
const LIMITS: &str = "--timeout=0.5 --max-memory=100 --max-memory=500M --max-memory=4GiB";
const STRATEGY: &str = "--threads=2 --contractors=hc3,hc4,box,shave,linear,newton --holes=on \
    --holes=off --no-merge \
    --without=shaving,relaxation,backoff,early-proofs,rewriting,decomposition,local-solver";
const SOLVE: &str = "--first --max-solutions=2 --why --stream --count --quiet --checkpoint=a \
    --checkpoint-interval=5 --resume --resume=a";

const SUBCOMMANDS: &[(&str, &[&str])] = &[
    ("solve", &[INPUT, OUTPUT, ACCURACY, LIMITS, STRATEGY, SOLVE]),
    ("narrow", &[INPUT, LIMITS, "--pieces=4 --conditions --why"]),
    ("explain", &[INPUT]),
    ("repl", &[]),
    ("split", &[INPUT, ACCURACY, LIMITS, STRATEGY, "--parts=2 --into=a --resume=a --boxes=4"]),
    ("merge", &[INPUT, OUTPUT, "--no-merge"]),
    ("verify", &[INPUT]),
    ("rules", &[INPUT, "--inclusion --chr --max-premise=2 --max-rules=9"]),
];

#[test]
fn every_flag_is_still_taken() {
    let folder = Folder::with("a.model", "");
    // What stands before a request for help is parsed first, and nothing is run.
    let is_taken = |words: &str| folder.command(words).output().unwrap().status.success();
    for (subcommand, groups) in SUBCOMMANDS {
        for flag in groups.iter().flat_map(|group| group.split_whitespace()).chain(["--json"]) {
            assert!(is_taken(&format!("{subcommand} {flag} --help")), "{subcommand} {flag}");
        }
    }
    assert!(["--version", "-V", "-h", "help solve", "--json solve -h"].into_iter().all(is_taken));
    assert!(
        !["solve --none --help", "solve --holes=none --help", "none --help"]
            .into_iter()
            .any(is_taken)
    );
}
