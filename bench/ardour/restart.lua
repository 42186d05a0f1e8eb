ardour { ["type"] = "dsp", name = "Restart plugins", license = "ISC", author = "Descant", description = "" }

-- Ardour runs plugins while it is stopped, and does not reset them for an export. Their oscillators and random
-- sources would then start each bounce at another point. It does reactivate a plugin whose pins change. So on the
-- master bus, this disconnects each plugin's outputs for a moment, just after the start and before any sound.

local FIRST_FRAME, LAST_FRAME = 4096, 8191
local was_disconnected = false

function dsp_ioconfig()
  return { { audio_in = -1, audio_out = -1 } }
end

function dsp_runmap()
  local frame = Session:transport_sample()
  local is_disconnected = FIRST_FRAME <= frame and frame <= LAST_FRAME
  if is_disconnected ~= was_disconnected then
    local pins = ARDOUR.ChanMapping()
    for channel = 0, is_disconnected and -1 or 1 do
      pins:set(ARDOUR.DataType("audio"), channel, channel)
    end
    for _, name in ipairs({ "Shifter", "Choir", "Choir FX", "Harmonizer" }) do
      Session:route_by_name(name):nth_plugin(0):to_insert():set_output_map(0, pins)
    end
  end
  was_disconnected = is_disconnected
end
