"""Service 2: the messages that run a connection."""

from fpgafeed.protocols.mdl.layouts.message import Message

SERVICE = 2


def _logon(message: str) -> str:
    return f"s128: user_name password services[64](u4: service_id service_version messages[256]({message}))"


MESSAGES = (
    Message(
        "2.1",
        "Logon",
        f"""{_logon("u4: message_id")}
        u4: message_encoding heartbeat_interval heartbeat_timeout client_api_version""",
    ),
    Message("2.2", "Logon response", f"{_logon('u4: message_id message_status')} u4: return_code"),
    Message("2.4", "Heartbeat", "u4: reserved"),
    Message("2.16", "MAC address check", "u4: auth_type s128: auth_text"),
    Message("2.17", "MAC address check response", "u4: auth_type auth_result s256: description"),
)
