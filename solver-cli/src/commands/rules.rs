//! `solver rules`

use std::io::{self, Write};

use solver::{Model, Relation, Rule, RuleOptions};

use crate::Exit;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::json::{self, Object};
use crate::output::{self, Out};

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
    pub fn run(self, as_json: bool) -> Result<Exit, Failure> {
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
            output::print(|out| match as_json {
                true => complete(out, |object| object.text("chr", &program)),
                false => out.write_all(program.as_bytes()),
            })?;
            return Ok(Exit::Finished);
        }
        let lists = relations.iter().map(|relation| Ok((relation, relation.rules(options)?)));
        let lists = lists.collect::<Result<Vec<_>, _>>().map_err(refused)?;
        output::print(|out| match as_json {
            true => {
                complete(out, |object| json::list(object.key("relations")?, &lists, write_json))
            }
            false => {
                lists.iter().try_for_each(|(relation, rules)| self.write(out, relation, rules))
            }
        })?;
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

fn complete(
    out: &mut Out,
    fields: impl FnOnce(&mut Object<'_, Out>) -> io::Result<()>,
) -> io::Result<()> {
    let mut object = Object::open(out)?;
    object.text("status", "complete")?;
    fields(&mut object)?;
    object.finish()
}

fn write_json(out: &mut Out, (relation, rules): &(&Relation, Vec<Rule>)) -> io::Result<()> {
    let mut object = Object::open(out)?;
    object.text("name", relation.name())?;
    json::list(object.key("columns")?, relation.column_names(), |out, name| {
        json::string(out, &name)
    })?;
    json::list(object.key("rules")?, rules, |out, rule| {
        let mut object = Object::open(out)?;
        object.text("text", &rule.to_string())?;
        serde_json::to_writer(object.key("premise")?, rule.premise())?;
        serde_json::to_writer(object.key("conclusions")?, rule.conclusions())?;
        object.close()
    })?;
    object.close()
}
