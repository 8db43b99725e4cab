#include "settings/json_text.hpp"

#include <set>

#include "base/error.hpp"

namespace poynting {
namespace {

/// Looks at a text as it is parsed, and keeps none of its values.
class JsonInspector final : public Json::json_sax_t {
 public:
  bool null() override { return count(); }
  bool boolean(bool /*value*/) override { return count(); }
  bool number_integer(number_integer_t /*value*/) override { return count(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return count(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return count(); }
  bool string(string_t& /*value*/) override { return count(); }
  bool binary(binary_t& /*value*/) override { return count(); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (!keys_.back().insert(name).second)
      throw UsageError("it has the key \"{}\" twice in one object; keep one", shortened(name));
    if (std::ssize(keys_.back()) > limits::kJsonKeys)
      throw UsageError("it has an object with over {} keys, so it holds no settings; check the path",
                       limits::kJsonKeys);
    return true;
  }

  /// The parser that follows reports it.
  bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                   const Json::exception& /*error*/) override {
    return false;
  }

 private:
  bool count() {
    if (++values_ > limits::kJsonValues)
      throw UsageError(
          "it holds more than the limit of {} values; check the path, or give fewer areas or records",
          limits::kJsonValues);
    return true;
  }

  bool open() {
    if (std::ssize(keys_) > limits::kJsonDepth)
      throw UsageError("it nests deeper than the limit of {}; flatten it", limits::kJsonDepth);
    keys_.emplace_back();
    return count();
  }

  bool close() {
    keys_.pop_back();
    return true;
  }

  std::vector<std::set<std::string>> keys_;  ///< Of each level that is open.
  int values_ = 0;
};

}  // namespace

Json parse_json(const std::string& text) {
  JsonInspector inspector;
  Json::sax_parse(text, &inspector, Json::input_format_t::json, true, true);
  return Json::parse(text, nullptr, true, true);
}

std::string shortened(const std::string& text) {
  return text.size() > 200 ? text.substr(0, 200) + "..." : text;
}

}  // namespace poynting
