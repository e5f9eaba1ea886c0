//! The examples at the end of each command's `--help` and manual page.

pub const OVERVIEW: &str = "\
Examples:
  tailwater run hello.scm              Compile and run
  tailwater build hello.scm            Write the executable `hello`
  tailwater check hello.scm            Find what is sure to fail
  tailwater compare hello.scm          See what the optimizer gains
  tailwater build --help               A command's options and examples";

pub const BUILD: &str = "\
Examples:
  tailwater build main.scm -I lib -o app
  tailwater build main.scm --static --target aarch64
  tailwater build main.scm -g -O0      For gdb
  tailwater build main.scm -l z        With zlib, for (tailwater ffi)";

pub const RUN: &str = "\
Examples:
  tailwater run main.scm < input.txt
  tailwater run main.scm -O1 -- first second

An executable file that starts with `#!/usr/bin/env -S tailwater run` is a script.
The words after its name are its own arguments.";

pub const DUMP: &str = "\
Examples:
  tailwater dump main.scm --stage opt --function main
  tailwater dump main.scm --stage opt --after inline
  tailwater dump main.scm --stage closures --format dot | dot -Tsvg > calls.svg";

pub const OPT: &str = "\
Examples:
  tailwater dump main.scm --stage cps --all > main.cps
  tailwater opt main.cps --passes simplify,contify,dead-code";

pub const COMPARE: &str = "\
Examples:
  tailwater compare main.scm --input input.txt --runs 5
  tailwater compare main.scm --disable inline --format json";

pub const CHECK: &str = "\
Examples:
  tailwater check main.scm --deny-warnings
  tailwater check main.scm --possible --types";

pub const EXPLAIN: &str = "\
Examples:
  tailwater explain main.scm
  tailwater explain main.scm:12:7";

pub const EXPLORE: &str = "\
Examples:
  tailwater explore main.scm           Write main.html
  tailwater explore main.scm --input input.txt -o page.html";

pub const REPL: &str = "\
Examples:
  tailwater repl -I lib
  tailwater repl main.scm              Load it, then go on at the prompt
  echo '(expt 2 100)' | tailwater repl";

pub const COMPLETIONS: &str = "\
Examples:
  source <(tailwater completions bash)
  tailwater completions fish > ~/.config/fish/completions/tailwater.fish";

pub const MANUAL: &str = "\
Examples:
  tailwater manual ~/.local/share/man/man1";
