//! The relaxation against exact fractions: its linear programs, its planes, and the two together.

mod oracle;
mod planes;
mod planted;
mod program;
