ardour {
	["type"] = "EditorAction",
	name = "Concord: import chord markers",
	license = "MIT OR Apache-2.0",
	author = "Concord",
	description = [[Turns a label file from Concord into location markers, and replaces those of an earlier import.]],
}

-- Ardour keeps only this function, so everything that it needs is inside it.
function factory ()
	local TITLE = "Import chord markers"
	-- Markers whose names start like this are ours. To keep one, take the sign out of its name.
	local PREFIX = "\u{266A} "

	local function tell (text)
		LuaDialog.Message (TITLE, text, LuaDialog.MessageType.Warning, LuaDialog.ButtonType.Close):run ()
	end

	local function seconds (text)
		local value = text and tonumber ((text:gsub (",", ".")))
		return value and math.abs (value) < 1e6 and value or nil
	end

	-- Gives a list of { start, name }, or nil and the cause.
	local function read_labels (path)
		local file, cause = io.open (path, "rb")
		if not file then
			return nil, "Cannot read " .. cause
		end
		local text = file:read ("a") or ""
		file:close ()

		local labels, number = {}, 0
		text = text:gsub ("^\u{FEFF}", ""):gsub ("\r\n?", "\n")
		for line in (text .. "\n"):gmatch ("(.-)\n") do
			number = number + 1
			local start, stop, name = line:match ("^%s*(%S+)%s+(%S+)%s+(%S.-)%s*$")
			if seconds (start) and seconds (stop) and utf8.len (name) then
				labels[#labels + 1] = { start = math.max (seconds (start), 0), name = name }
			elseif line:find ("%S") then
				return nil, ("Line %d of %s is not a start, an end and a name. Export the format \"audacity\" from Concord."):format (number, path)
			end
		end
		if #labels == 0 then
			return nil, path .. " holds no chords."
		end
		return labels
	end

	local function remove_earlier_markers ()
		local ours = {}
		for location in Session:locations ():list ():iter () do
			if location:is_mark () and location:name ():sub (1, #PREFIX) == PREFIX then
				ours[#ours + 1] = location
			end
		end
		for _, location in ipairs (ours) do
			Session:locations ():remove (location)
		end
	end

	-- Ardour does not hand back the marker that it adds, and a search by position could find one of
	-- the user's. The new one is the last in the list, if the list grew.
	local function add_marker (label)
		local sample = math.floor (label.start * Session:nominal_sample_rate () + 0.5)
		local before = Session:locations ():list ():size ()
		Editor:mouse_add_new_marker (Temporal.timepos_t (sample), ARDOUR.LocationFlags.IsMark, 0)
		local locations = Session:locations ():list ()
		if locations:size () == before then
			return false
		end
		locations:back ():set_name (PREFIX .. label.name)
		return true
	end

	return function ()
		local answer = LuaDialog.Dialog (TITLE, { { type = "file", key = "path", title = "Label file" } }):run ()
		if not answer then
			return
		end
		if not answer.path or answer.path == "" then
			return tell ("No file was chosen.")
		end
		local labels, cause = read_labels (answer.path)
		if not labels then
			return tell (cause)
		end
		remove_earlier_markers ()
		for _, label in ipairs (labels) do
			if not add_marker (label) then
				return tell ("Ardour added no marker for " .. label.name .. ", so the import stopped there.")
			end
		end
	end
end
