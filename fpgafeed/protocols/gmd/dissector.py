"""A Wireshark dissector in Lua: tables made from the layouts, and a fixed part that walks them."""

import json
from collections.abc import Iterator

from fpgafeed.protocols.gmd.layouts import MESSAGES, SSE_TOPIC, SZSE_TOPIC
from fpgafeed.records.layout import Layout
from fpgafeed.version import __version__

_KINDS = {"i4": "int32", "i8": "int64", "u4": "uint32", "f8": "double"}

_WALKER = """
local HEADER, FIELD_HEADER = 12, 4
local gmd = Proto("gmd", "GMD market data")
local all, by_msg_id, by_field_id, msg_names = {}, {}, {}, {}

local function declare(field)
  all[#all + 1] = field
  return field
end

local function declare_layout(prefix, layout)
  for _, item in ipairs(layout) do
    local filter = prefix .. "." .. item.name
    if item.layout then
      declare_layout(filter, item.layout)
    elseif item.kind == "string" then
      item.field = declare(ProtoField.string(filter, item.name, base.ASCII, item.doc))
    elseif item.kind == "double" then
      item.field = declare(ProtoField.new(item.name, filter, ftypes.DOUBLE, nil, base.NONE, nil, item.doc))
    else
      item.field = declare(ProtoField[item.kind](filter, item.name, base.DEC, nil, nil, item.doc))
    end
  end
end

for _, message in ipairs(MESSAGES) do
  by_msg_id[message.topic * 65536 + message.msg_id] = message
  by_field_id[message.topic * 65536 + message.field_id] = message
  msg_names[message.msg_id] = message.name
  declare_layout("gmd." .. message.name, message.layout)
end

local f = {
  version = declare(ProtoField.uint8("gmd.version", "Version")),
  ex_len = declare(ProtoField.uint8("gmd.ex_len", "ExLen")),
  topic_id = declare(ProtoField.uint16("gmd.topic_id", "TopicID", base.HEX, TOPICS)),
  msg_id = declare(ProtoField.uint16("gmd.msg_id", "MsgID", base.HEX, msg_names)),
  body_len = declare(ProtoField.uint16("gmd.body_len", "BodyLen")),
  seq_no = declare(ProtoField.uint32("gmd.seq_no", "SeqNo")),
  extension = declare(ProtoField.bytes("gmd.extension", "Header extension")),
  field_id = declare(ProtoField.uint16("gmd.field_id", "FieldID", base.HEX)),
  field_len = declare(ProtoField.uint16("gmd.field_len", "FieldLen")),
  undecoded = declare(ProtoField.bytes("gmd.undecoded", "Bytes with no layout")),
  big_endian = declare(ProtoField.bool("gmd.big_endian", "Big-endian")),
  type = declare(ProtoField.string("gmd.type", "Type")),
  symbol = declare(ProtoField.string("gmd.symbol", "Symbol")),
}
gmd.fields = all

local malformed = ProtoExpert.new("gmd.malformed", "Malformed", expert.group.MALFORMED, expert.severity.ERROR)
local unknown = ProtoExpert.new("gmd.unknown", "Unknown id", expert.group.UNDECODED, expert.severity.NOTE)
gmd.experts = { malformed, unknown }

-- In the functions below, `packet` holds the buffer, the byte order and the words for the Info column.

local function read(packet, at, size)
  local range = packet.tvb(at, size)
  return packet.big and range:uint() or range:le_uint()
end

local function add(packet, tree, field, at, size)
  if packet.big then return tree:add(field, packet.tvb(at, size)) end
  return tree:add_le(field, packet.tvb(at, size))
end

local function flag(packet, tree, why)
  tree:add_proto_expert_info(malformed, why)
  packet.info[#packet.info + 1] = "[malformed]"
end

-- By moving the point in the digits, since a Lua number cannot hold every 64-bit value.
local function scaled(packet, at, item)
  local range = packet.tvb(at, item.size)
  local reader = (packet.big and "" or "le_") .. (item.size == 8 and "int64" or "int")
  local sign, digits = tostring(range[reader](range)):match("(-?)(%d+)")
  digits = string.rep("0", item.decimals + 1 - #digits) .. digits
  return sign .. digits:sub(1, -item.decimals - 1) .. "." .. digits:sub(-item.decimals)
end

local function text(packet, at, size)
  local bytes = packet.tvb:raw(at, size):gsub("[%z ]+$", "")
  return (bytes:gsub("[^ -~]", function(char) return string.format("\\\\x%02x", char:byte()) end))
end

-- Returns the security code, if the layout has one, and the scaled values.
local function add_layout(packet, tree, layout, at)
  local code, values = nil, {}
  for _, item in ipairs(layout) do
    if item.layout then
      local side = tree:add(packet.tvb(at, item.size), item.name)
      local step = math.floor(item.size / item.count)
      for rank = 1, item.count do
        local start = at + (rank - 1) * step
        local level = side:add(packet.tvb(start, step), tostring(rank))
        local _, shown = add_layout(packet, level, item.layout, start)
        if #shown > 0 then level:append_text(": " .. table.concat(shown, ", ")) end
      end
    elseif item.kind == "string" then
      local value = text(packet, at, item.size)
      tree:add(item.field, packet.tvb(at, item.size), value)
      if item.name == "security_id" then code = value end
    else
      local node = add(packet, tree, item.field, at, item.size)
      if item.decimals > 0 then
        local value = scaled(packet, at, item)
        node:append_text(" (" .. value .. ")")
        values[#values + 1] = item.name .. " " .. value
      end
    end
    at = at + item.size
  end
  return code, values
end

local function add_fields(packet, tree, message, at, finish)
  local has_own_field = false
  while at < finish do
    local start = at + FIELD_HEADER
    if start > finish or start + read(packet, at + 2, 2) > finish then
      return flag(packet, tree, "FieldLen does not fit BodyLen")
    end
    local size = read(packet, at + 2, 2)
    local owner = by_field_id[message.topic * 65536 + read(packet, at, 2)]
    local node = tree:add(packet.tvb(at, FIELD_HEADER + size), owner and owner.name or "Unknown field")
    local known = 0
    add(packet, node, f.field_id, at, 2)
    add(packet, node, f.field_len, at + 2, 2)
    if not owner then
      node:add_proto_expert_info(unknown, "No layout for this FieldID")
    elseif size < owner.size then
      flag(packet, node, "FieldLen is shorter than the layout")
    else
      local symbol = add_layout(packet, node, owner.layout, start) .. owner.suffix
      node:add(f.type, owner.name):set_generated()
      node:add(f.symbol, symbol):set_generated()
      packet.info[#packet.info + 1] = symbol
      known = owner.size
    end
    if size > known then node:add(f.undecoded, packet.tvb(start + known, size - known)) end
    has_own_field = has_own_field or owner == message
    at = start + size
  end
  if not has_own_field then flag(packet, tree, "No field has the FieldID that goes with the MsgID") end
end

-- The protocol leaves open whether BodyLen counts the extension: see which way the fields fit.
local function extension_is_uncounted(packet, start, ex_len, body_len)
  local at, finish = start, start + body_len
  if finish > packet.tvb:len() then return false end
  while at + FIELD_HEADER <= finish do
    if at == finish - ex_len and at ~= start then return false end
    at = at + FIELD_HEADER + read(packet, at + 2, 2)
  end
  return at == finish
end

-- Sets the byte order. Returns the TopicID, if it is a valid one, and the message's declaration.
local function identify(packet, at)
  packet.big = TOPICS[packet.tvb(at + 2, 2):le_uint()] == nil
  local topic = read(packet, at + 2, 2)
  return TOPICS[topic] and topic, by_msg_id[topic * 65536 + read(packet, at + 4, 2)]
end

-- Returns where the next message starts, or nothing if the rest is unusable.
local function add_message(packet, root, at)
  local tree = root:add(gmd, packet.tvb(at))
  if packet.tvb:len() - at < HEADER then return flag(packet, tree, "Shorter than a GMD header") end
  local topic, message = identify(packet, at)
  if not topic then return flag(packet, tree, "TopicID is neither Shanghai's nor Shenzhen's") end
  add(packet, tree, f.version, at, 1)
  add(packet, tree, f.ex_len, at + 1, 1)
  add(packet, tree, f.topic_id, at + 2, 2)
  add(packet, tree, f.msg_id, at + 4, 2)
  add(packet, tree, f.body_len, at + 6, 2)
  add(packet, tree, f.seq_no, at + 8, 4)
  if packet.big then tree:add(f.big_endian, true):set_generated() end
  local title = string.format("%s #%.0f", message and message.name or "unknown", read(packet, at + 8, 4))
  tree:append_text(", " .. title)
  packet.info[#packet.info + 1] = title

  local ex_len, body_len = read(packet, at + 1, 1), read(packet, at + 6, 2)
  local start, finish = at + HEADER + ex_len, at + HEADER + body_len
  if ex_len > 0 and extension_is_uncounted(packet, start, ex_len, body_len) then finish = finish + ex_len end
  if finish > packet.tvb:len() or finish < start then
    return flag(packet, tree, "BodyLen does not fit the datagram")
  end
  tree:set_len(finish - at)
  if ex_len > 0 then tree:add(f.extension, packet.tvb(at + HEADER, ex_len)) end
  if start < finish and message then
    add_fields(packet, tree, message, start, finish)
  elseif start < finish then
    tree:add(f.undecoded, packet.tvb(start, finish - start))
    tree:add_proto_expert_info(unknown, "No layout for this MsgID")
  end
  return finish
end

function gmd.dissector(tvb, pinfo, root)
  local packet, at = { tvb = tvb, info = {} }, 0
  while at and at < tvb:len() do at = add_message(packet, root, at) end
  pinfo.cols.protocol = "GMD"
  pinfo.cols.info = table.concat(packet.info, " ")
  return tvb:len()
end

-- One known message claims its whole flow, so that damaged datagrams in it are flagged too.
gmd:register_heuristic("udp", function(tvb, pinfo, root)
  if tvb:len() < HEADER or not select(2, identify({ tvb = tvb }, 0)) then return false end
  gmd.dissector(tvb, pinfo, root)
  pinfo.conversation = gmd
  return true
end)
DissectorTable.get("udp.port"):add_for_decode_as(gmd)
"""


def lua_dissector() -> str:
    """The text of a Wireshark plugin, made from the layouts."""
    lines = [
        f"-- GMD for Wireshark, written by `fpgafeed dissector` {__version__}. Do not edit.",
        f'local TOPICS = {{ [{SSE_TOPIC:#06x}] = "Shanghai", [{SZSE_TOPIC:#06x}] = "Shenzhen" }}',
        "local MESSAGES = {",
    ]
    for message in MESSAGES:
        suffix = ".SH" if message.topic_id == SSE_TOPIC else ".SZ"
        lines += [
            f'  {{ name = "{message.name}", suffix = "{suffix}", size = {message.body.dtype.itemsize},',
            f"    topic = {message.topic_id:#06x}, msg_id = {message.msg_id:#06x},"
            f" field_id = {message.field_id:#06x}, layout = {{",
            *_items(message.body, "    "),
            "  } },",
        ]
    return "\n".join([*lines, "}", _WALKER])


def _items(layout: Layout, indent: str) -> Iterator[str]:
    for field in layout.fields:
        start = f'{indent}{{ name = "{field.name}", size = {field.dtype.itemsize}'
        if isinstance(field.format, Layout):
            yield f"{start}, count = {field.count}, layout = {{"
            yield from _items(field.format, indent + "  ")
            yield f"{indent}}} }},"
            continue
        kind = "string" if field.format.startswith("S") else _KINDS[field.format]
        doc = json.dumps(f"{field.doc} {field.clock}".strip() or field.name)
        yield f'{start}, kind = "{kind}", decimals = {len(str(field.scale)) - 1}, doc = {doc} }},'
