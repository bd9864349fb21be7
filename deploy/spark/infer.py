"""Inference on Apache Spark: N-Triples in, the same and their consequences out, each once.

Usage: spark-submit deploy/spark/infer.py --kindred /path/to/kindred INPUT OUTPUT

Every rule has one data premise, so each partition goes through `kindred infer --stream` on
its own. All that the workers share is the axioms, which are gathered from the input first.
A blank-node label stands for one node in all the input files.
"""

import argparse
import shlex
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyspark import RDD, SparkContext, SparkFiles

RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
AXIOM_TERMS = (
    f"<{RDFS}subPropertyOf>",
    f"<{RDFS}subClassOf>",
    f"<{OWL}inverseOf>",
    f"<{OWL}equivalentProperty>",
    f"<{OWL}equivalentClass>",
    f"<{OWL}SymmetricProperty>",
)


def may_be_axiom(line: str) -> bool:
    """Kindred passes over the lines that only mention one of the terms."""
    return any(term in line for term in AXIOM_TERMS)


def infer_partition(lines: Iterable[str], binary: str, axioms: str) -> Iterator[str]:
    command = [SparkFiles.get(binary), "infer", "--stream", "--from", "nt"]
    command += ["--axioms", SparkFiles.get(axioms), "-"]
    with tempfile.TemporaryFile() as partition:
        # By way of a file, so that neither pipe can fill while the other waits.
        partition.writelines(line.encode() + b"\n" for line in lines)
        partition.seek(0)
        with subprocess.Popen(command, stdin=partition, stdout=subprocess.PIPE) as kindred:
            yield from (line.decode().removesuffix("\n") for line in kindred.stdout or ())
    if kindred.returncode != 0:
        raise RuntimeError(f"{shlex.join(command)} failed; see the executor's log")


def infer(spark: SparkContext, triples: RDD, binary: Path, scratch: Path) -> RDD:
    axioms = scratch / "kindred-axioms.nt"
    found = triples.filter(may_be_axiom).distinct().collect()
    axioms.write_text("".join(f"{line}\n" for line in found), encoding="utf-8")
    for file in (binary, axioms):
        spark.addFile(str(file))
    names = binary.name, axioms.name
    return triples.mapPartitions(lambda lines: infer_partition(lines, *names)).distinct()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kindred", type=Path, required=True, help="the binary to ship")
    parser.add_argument("--partitions", type=int, help="at least this many")
    parser.add_argument("input", help="N-Triples: a file, a folder or a pattern")
    parser.add_argument("output", help="a folder that does not exist yet")
    args = parser.parse_args()
    with SparkContext(appName="kindred-infer") as spark, tempfile.TemporaryDirectory() as scratch:
        triples = spark.textFile(args.input, args.partitions)
        infer(spark, triples, args.kindred.resolve(), Path(scratch)).saveAsTextFile(args.output)


if __name__ == "__main__":
    main()
