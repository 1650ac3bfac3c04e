---- MODULE Json ----
ToJson(v) == "unsupported"
ToJsonArray(v) == "unsupported"
ToJsonObject(v) == "unsupported"
JsonSerialize(path, v) == "unsupported"
JsonDeserialize(path) == "unsupported"
ndJsonSerialize(path, v) == "unsupported"
ndJsonDeserialize(path) == "unsupported"
====
