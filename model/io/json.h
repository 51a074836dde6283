// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_JSON_H
#define STREAMING_JSON_H

#include <string>
#include <string_view>
#include <vector>

namespace ns3::streaming
{

constexpr std::size_t MAX_JSON_DEPTH = 32; ///< lists and objects within each other

/// A value of a JSON file.
struct Json
{
    enum Kind
    {
        WORD, ///< true, false or null
        NUMBER,
        STRING,
        LIST,
        OBJECT,
    };

    /// @return an object's member, or null
    const Json* Find(std::string_view name) const;

    Kind kind{WORD};
    std::size_t line{0}; ///< on which it begins
    double number{0};
    std::string key{};         ///< within its object
    std::vector<Json> items{}; ///< of a list or an object
};

/// @return whether a file is named as JSON, or begins as a list or object does
bool LooksLikeJson(std::string_view text, std::string_view name);

/// A parsed file, whose values are taken out with checks. Each refusal names the file and the line.
class JsonFile
{
  public:
    /// @throws InputError, as every member does
    JsonFile(std::string_view text, std::string name);

    const Json& GetRoot() const
    {
        return m_root;
    }

    const Json& GetMember(const Json& object, const std::string& name) const;
    /// @return the items of a list that is not empty. @param what names the list in a refusal
    const std::vector<Json>& GetList(const Json& value, const std::string& what) const;
    /// @return a number of 0 or more
    double GetQuantity(const Json& value, const std::string& what) const;

    /// @return an object's member that is such a number
    double GetQuantityOf(const Json& object, const std::string& name) const
    {
        return GetQuantity(GetMember(object, name), name);
    }

    [[noreturn]] void Refuse(const Json& value, const std::string& cause) const;

  private:
    std::string m_name;
    Json m_root;
};

} // namespace ns3::streaming

#endif // STREAMING_JSON_H
