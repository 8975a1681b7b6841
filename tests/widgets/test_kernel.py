import pytest
from jupyter_client.manager import run_kernel

BURST = """
from fasnb_widgets import PortDesigner
label = PortDesigner()._heading
for step in range(12_000):
    label.html = f"{step:500}"
"""


@pytest.mark.slow
def test_a_server_that_is_slow_to_read_loses_no_message():
    with run_kernel() as client:
        request = client.execute(BURST)
        assert client.get_shell_msg(timeout=120)["content"]["status"] == "ok"
        updates, idle = 0, False
        while not idle:
            message = client.get_iopub_msg(timeout=10)
            updates += message["msg_type"] == "comm_msg"
            ours = message["parent_header"].get("msg_id") == request
            idle = ours and message["content"].get("execution_state") == "idle"
    assert updates >= 12_000
