import re
import subprocess
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "operators.md"


def test_the_operators_page_runs_as_it_stands_and_prints_what_it_shows(cli, monkeypatch):
    blocks = re.findall(r"(?s)```shell\n(.*?)```(?:\n\n```text\n(.*?)```)?", PAGE.read_text(encoding="utf-8"))
    for script, shown in blocks:
        for line in script.replace("\\\n", " ").splitlines():
            if setting := re.fullmatch(r"export (\w+)=(.*)", line):
                monkeypatch.setenv(*setting.groups())
            elif ours := re.fullmatch(r"clearing-register (.*?)(?: > (\S+))?(?:  # exits with (\d)|  # .*)?", line):
                run = cli(ours[1])
                assert run.code == int(ours[3] or 0), (line, run)
                if ours[2]:
                    Path(ours[2]).write_bytes(run.raw)
            else:
                subprocess.run(line, shell=True, check=True)
        assert not shown or run.out == shown
    assert Path("received.txt").read_bytes() == Path("CLAIM_WITHDRAW_3.txt").read_bytes()
    assert Path("outbox/ALFAK@REGISTER/ANSWER_TCA_REGISTER_1.txt").exists()
