"""The samples that jupyter_kernel_test needs to run each of its tests on this kernel."""

import unittest

import jupyter_kernel_test


class TypesparkTests(jupyter_kernel_test.KernelTests):
    kernel_name = "typespark"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = "console.log('hello, world')"
    code_stderr = "console.error('oops')"
    completion_samples = [{"text": "parseFl", "matches": {"parseFloat"}}]
    complete_code_samples = ["1", "const n: number = 1;", "function f() {}"]
    incomplete_code_samples = ["function f() {", "`text"]
    invalid_code_samples = ["const = 1"]
    code_page_something = "parseFloat?"
    code_generate_error = "throw new Error('no')"
    code_execute_result = [{"code": "1 + 2 + 3", "result": "6"}]
    code_display_data = [{"code": "display.html('<b>a</b>')", "mime": "text/html"}]
    code_history_pattern = "1 + ? + *"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "parseFloat"
    code_clear_output = "import { clearOutput } from 'typespark/display'; clearOutput()"


class TypesparkWelcomeTests(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "typespark"
    support_iopub_welcome = True


if __name__ == "__main__":
    unittest.main()
