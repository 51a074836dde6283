// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_FLAGS_H
#define STREAMING_FLAGS_H

#include "ns3/attribute.h"
#include "ns3/type-id.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::streaming
{

/// A flag that can change a run's results.
struct Flag
{
    enum Kind
    {
        TEXT,
        PATH,      ///< of an input file
        CHOICE,    ///< one of `detail`, which commas separate
        SCHEME,    ///< of the slot whose TypeId is `detail`
        ATTRIBUTE, ///< stands for the attribute `detail`
        GENERATOR, ///< stands for the generator's attribute `detail`
        COUNT,     ///< from 1 to `detail`
        SIZE,
        TIME,
        RATE,
        CLIENT_RATE,
        CHANCE,
        FRAME_RATE,
        OUTAGES,
        LADDER, ///< rates, or the path of an input file
        RATES,
        SWITCH, ///< stands for the boolean attribute `detail`, and needs no value
        FACTOR,
        OFFSET, ///< a time, or random
    };

    /// The runs on which a flag has an effect.
    enum Scope
    {
        ALL,
        BACKBONE,    ///< those with packets
        ACCESS,      ///< those with packets to the hosts
        ACCESS_RATE, ///< those, and any with a ladder and timing
        ADAPTIVE,    ///< those with adaptive players
        FIXED,       ///< those with players at a fixed rate
        NO_MAP,      ///< those with packets and no map
        EDGES,       ///< those with edges
        MAP,         ///< those with a map
    };

    std::string name;
    Kind kind;
    std::string initial;
    std::string detail;
    std::string help;
    Scope scope{ALL};

    /// @throws InputError unless `value` suits the flag
    void Check(const std::string& value) const;
    /// @return `value`, in lower case if it is then one of the flag's words
    std::string Spell(const std::string& value) const;
    /// @return whether a value is the path of an input file
    bool IsFile(const std::string& value) const;
};

/// Reads `25`, `25fps` or `30000/1001`. @throws InputError
double ParseFrameRate(const std::string& text);

const std::vector<Flag>& GetFlags();
/// @return the flag with this name, or that stands for the attribute with this name, or null
const Flag* FindFlag(const std::string& name);

/// An attribute, as a name of the form `ns3::Type::Attribute` refers to it.
struct AttributePath
{
    TypeId named;
    TypeId declaring; ///< the named type, or the ancestor that has the attribute
    TypeId::AttributeInformation information;

    std::string GetDeclaredName() const
    {
        return declaring.GetName() + "::" + information.name;
    }
};

std::optional<AttributePath> FindAttribute(const std::string& name);
/// Reads an attribute's value without ns-3's abort on a malformed one. @throws InputError
Ptr<AttributeValue> ParseAttribute(const AttributeChecker& checker, const std::string& text);
/// Reads the value of an attribute that is a whole number. @throws InputError
uint64_t ParseCountOf(const std::string& attribute, const std::string& text);
/// @return whether `text` stands for no value, as this or any other release of ns-3 prints it
bool IsBlank(const TypeId::AttributeInformation& attribute, const std::string& text);
/// @return an attribute's default, as a person would write it
std::string FormatDefault(const TypeId::AttributeInformation& attribute);
/// @return the module's attributes that a flag can set, with their types
std::vector<AttributePath> ListAttributes();

} // namespace ns3::streaming

#endif // STREAMING_FLAGS_H
