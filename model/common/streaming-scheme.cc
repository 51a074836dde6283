// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-scheme.h"

#include "../io/text-file.h"

#include "ns3/streaming-input-error.h"

#include <algorithm>
#include <cctype>

namespace ns3::streaming
{

namespace
{

std::string
GetClassName(TypeId type, const std::string& suffix)
{
    std::string name = type.GetName();
    name.erase(0, name.rfind(':') + 1);
    if (name.size() > suffix.size() && name.substr(name.size() - suffix.size()) == suffix)
    {
        name.resize(name.size() - suffix.size());
    }
    return name;
}

/// @return a slot's class name without its last word, as `Cache` for CachePolicy
std::string
GetSlotWord(TypeId slot)
{
    const std::string name = GetClassName(slot, "");
    const std::size_t last = name.find_last_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return name.substr(0, last == 0 ? name.size() : last);
}

std::vector<TypeId>
GetSchemes(TypeId slot)
{
    std::vector<TypeId> schemes;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.HasConstructor() && type.IsChildOf(slot))
        {
            schemes.push_back(type);
        }
    }
    return schemes;
}

} // namespace

std::string
GetSchemeName(TypeId slot, TypeId scheme)
{
    std::string name;
    for (unsigned char letter : GetClassName(scheme, GetSlotWord(slot)))
    {
        if (std::isupper(letter) && !name.empty())
        {
            name += '-';
        }
        name += static_cast<char>(std::tolower(letter));
    }
    return name;
}

std::vector<std::string>
ListSchemes(TypeId slot)
{
    std::vector<std::string> names;
    for (const TypeId& scheme : GetSchemes(slot))
    {
        names.push_back(GetSchemeName(slot, scheme));
    }
    std::sort(names.begin(), names.end());
    return names;
}

TypeId
FindScheme(TypeId slot, const std::string& name)
{
    std::vector<std::string> matches;
    for (const TypeId& scheme : GetSchemes(slot))
    {
        if (name == scheme.GetName() || ToLower(name) == GetSchemeName(slot, scheme))
        {
            matches.push_back(scheme.GetName());
        }
    }
    const std::string kind = ToLower(GetSlotWord(slot));
    if (matches.empty())
    {
        throw InputError("unknown " + kind + " scheme '" + name +
                         "'; known: " + Join(ListSchemes(slot), ", "));
    }
    if (matches.size() > 1)
    {
        throw InputError("the " + kind + " scheme '" + name + "' could be " +
                         Join(matches, " or ") + "; give one of these names");
    }
    return TypeId::LookupByName(matches.front());
}

} // namespace ns3::streaming
