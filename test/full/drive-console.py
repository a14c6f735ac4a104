"""Types into jupyter console on a terminal. pexpect raises an error when an answer does not come."""

import pexpect

# After one second the console stops asking whether a cell is complete, and a busy machine can take longer.
patient = "--ZMQTerminalInteractiveShell.kernel_is_complete_timeout=60"
console = pexpect.spawn("jupyter", ["console", "--kernel=typespark", patient], encoding="utf8", timeout=90, dimensions=(50, 120))


def answer(prompt, keys, *expected):
    console.expect(rf"In \[\S*?{prompt}")
    console.send(keys)
    for text in expected:
        console.expect_exact(text)


answer(1, "const factor: number = 6\r")
answer(2, "spark.range(1).selectExpr(`${factor} * 7 AS n`).show()\r", "| 42|")
answer(3, "function twice(n: number) {\rreturn n * 2 }\r\r")
answer(4, "twice(4321)\r", "8642")
answer(5, "factor.toPreci\t", "sion")
console.send("(4)\r")
console.expect_exact("6.000")
answer(6, "const wrong: string = 1\r", "not assignable")
answer(7, "console.log('loop'.toUpperCase()); for (;;);\r", "LOOP")
console.sendintr()
console.expect_exact("Variables are kept")
answer(8, "%%sql\rSELECT 1000 + 234 AS n\r\r", "1234")
console.close(force=True)
print("finished")
