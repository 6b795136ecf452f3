"""Converts sheets as a user would, who answers each question truly and says nothing unasked."""

import re
import shlex

import closura

OPTION = re.compile(r"(--[a-z-]+) ('[^']*'(?:\\''[^']*')*|[^\s,;]+)((?: or =[a-z-]+)*)")


def offers(message):
    """Each flag and value that an error suggests."""
    for flag, quoted, others in OPTION.findall(message.partition("If a sheet is misread")[0]):
        [value] = shlex.split(quoted)
        yield flag, value
        for role in others.split(" or ")[1:]:
            yield flag, value.rpartition("=")[0] + role


def converted(cli, arguments, truths=()):
    """The instance, and the last run. The layout that it prints must give the same instance."""
    said = []
    while (ran := cli("convert", *arguments, *said, "-o", "out.json")).status:
        given = set(zip(said[::2], said[1::2], strict=True))
        answers = [offer for offer in offers(ran.err) if offer in truths and offer not in given]
        assert ran.status == 2 and answers, f"{ran.err} after {said}"
        said += [word for answer in answers for word in answer]
    instance = closura.load("out.json")
    if layout := re.search("with no guessing: (.*)", ran.out):
        again = cli("convert", *arguments, *shlex.split(layout[1]), "-o", "again.json")
        assert again.status == 0, again.err
        assert closura.load("again.json") == instance
        assert layout[0] in again.out
    return instance, ran
