"""`kinecog models`."""

import typer

from app.cli.root import AsJson, Audience, print_json

COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.MODELS)
def models(as_json: AsJson = False) -> None:
    """Show the card of each shipped model."""
    from app.results.text.card_wording import card_facts
    from app.scoring.scores import reference_models

    cards = [model.card for model in reference_models()]
    if as_json:
        print_json({"models": [card.model_dump() for card in cards]})
    else:
        from app.cli.printing import print_pairs

        for card in cards:
            print_pairs(card_facts(card), card.label)
