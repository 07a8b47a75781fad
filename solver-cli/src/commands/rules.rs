//! `solver rules`

use std::io::{self, Write};

use serde::{Serialize, Serializer, ser};
use solver::saved::Outcome;
use solver::{Model, Relation, Rule, RuleOptions};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{self, Out, Style};

#[derive(clap::Args)]
pub struct Rules {
    #[command(flatten)]
    input: Input,
    /// The relations of the model whose rules are wanted
    #[arg(required = true, value_name = "RELATION")]
    relations: Vec<String>,
    /// Generate inclusion rules, which reach arc consistency
    #[arg(long)]
    inclusion: bool,
    /// Write one Constraint Handling Rules program, for SWI-Prolog
    #[arg(long)]
    chr: bool,
    /// Keep to the rules whose premise names at most N columns
    #[arg(long, value_name = "N")]
    max_premise: Option<usize>,
    /// Refuse to generate more than N rules for a relation
    #[arg(long, value_name = "N", default_value_t = RuleOptions::DEFAULT_MAX_RULES)]
    max_rules: usize,
}

impl Rules {
    pub fn run(self, style: Style) -> Result<Exit, Failure> {
        let model = self.input.load()?;
        let mut relations = Vec::new();
        for (place, name) in self.relations.iter().enumerate() {
            if !self.relations[..place].contains(name) {
                relations.push(find(&model, name)?);
            }
        }
        let kind = if self.inclusion { RuleOptions::inclusion() } else { RuleOptions::equality() };
        let options =
            kind.max_rules(self.max_rules).max_premise(self.max_premise.unwrap_or(usize::MAX));
        let refused = |error: solver::Error| {
            Failure::new(format!("{} (see --max-premise and --max-rules)", error.message()))
        };

        if self.chr {
            let program = Relation::chr_program(&relations, options).map_err(refused)?;
            match style {
                Style::Text => output::print(|out| out.write_all(program.as_bytes()))?,
                Style::Json => {
                    output::print_json(&Program { status: Outcome::Complete, chr: program })?
                }
            }
            return Ok(Exit::Finished);
        }
        let lists = relations.iter().map(|relation| Ok((relation, relation.rules(options)?)));
        let lists = lists.collect::<Result<Vec<_>, _>>().map_err(refused)?;
        match style {
            Style::Text => output::print(|out| {
                lists.iter().try_for_each(|(relation, rules)| self.write(out, relation, rules))
            })?,
            Style::Json => output::print_json(&Listing {
                status: Outcome::Complete,
                relations: lists
                    .iter()
                    .map(|(relation, rules)| RelationJson::of(relation, rules))
                    .collect(),
            })?,
        }
        Ok(Exit::Finished)
    }

    fn write(&self, out: &mut Out, relation: &Relation, rules: &[Rule]) -> io::Result<()> {
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let columns: Vec<String> = relation.column_names().collect();
        let rows = counted(relation.rows().len(), "row");
        let found = counted(rules.len(), if self.inclusion { "inclusion rule" } else { "rule" });
        writeln!(out, "// {}({}): {rows}, {found}", relation.name(), columns.join(", "))?;
        rules.iter().try_for_each(|rule| writeln!(out, "{rule}"))
    }
}

fn find(model: &Model, name: &str) -> Result<Relation, Failure> {
    model.relations().find(|relation| relation.name() == name).ok_or_else(|| {
        let known: Vec<_> = model.relations().take(20).map(|r| format!("`{}`", r.name())).collect();
        let known = if known.is_empty() { "none".into() } else { known.join(", ") };
        Failure::new(format!("the model has no relation `{name}`; it has {known}"))
    })
}

#[derive(Serialize)]
struct Program {
    status: Outcome,
    chr: String,
}

#[derive(Serialize)]
struct Listing<'a> {
    status: Outcome,
    relations: Vec<RelationJson<'a>>,
}

#[derive(Serialize)]
struct RelationJson<'a> {
    name: &'a str,
    columns: Vec<String>,
    #[serde(serialize_with = "each_rule")]
    rules: &'a [Rule],
}

impl<'a> RelationJson<'a> {
    fn of(relation: &'a Relation, rules: &'a [Rule]) -> Self {
        Self { name: relation.name(), columns: relation.column_names().collect(), rules }
    }
}

#[derive(Serialize)]
struct RuleJson<P: Serialize, C: Serialize> {
    text: String,
    #[serde(serialize_with = "compact")]
    premise: P,
    #[serde(serialize_with = "compact")]
    conclusions: C,
}

fn each_rule<S: Serializer>(rules: &[Rule], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(rules.iter().map(|rule| RuleJson {
        text: rule.to_string(),
        premise: rule.premise(),
        conclusions: rule.conclusions(),
    }))
}

/// With no spaces, since these lists of numbers are most of the output.
fn compact<S: Serializer>(value: &impl Serialize, out: S) -> Result<S::Ok, S::Error> {
    serde_json::value::to_raw_value(value).map_err(ser::Error::custom)?.serialize(out)
}
