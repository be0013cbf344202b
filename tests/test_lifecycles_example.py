import runpy
from pathlib import Path


def test_the_example_takes_each_lifecycle_to_its_end(capsys):
    runpy.run_path(str(Path(__file__).parents[1] / "examples" / "lifecycles.py"))

    assert capsys.readouterr().out.splitlines() == [
        "TCA on Monday: inactive",
        "TCA on Tuesday: active",
        "Account: EXMPKZKA_1001",
        "Client is stopped: unconfirmed",
        "Client can trade: True",
        "Reserved: 100.00",
        "Order: settled",
        "TCA at the end: deleted",
    ]
