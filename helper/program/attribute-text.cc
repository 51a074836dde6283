// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/io/text-file.h"
#include "flags.h"

#include "ns3/address.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/pointer.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::streaming
{

namespace
{

bool
HasType(const AttributeChecker& checker, const std::string& type)
{
    // Some checkers name their namespace, and some do not.
    const std::string name = checker.GetValueTypeName();
    return name.rfind("ns3::" + type + "Value", 0) == 0 || name == type + "Value";
}

/// ns-3 aborts on an address that is not a type, a length and bytes, as in 03-04-0a:00:00:01.
bool
IsAddress(const std::string& text)
{
    const auto isByte = [](const std::string& digits) {
        return !digits.empty() && digits.size() <= 2 &&
               digits.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos;
    };
    const std::vector<std::string> parts = Split(text, '-');
    if (parts.size() != 3 || !isByte(parts[0]) || !isByte(parts[1]) ||
        text.find_first_of(" \t") != std::string::npos)
    {
        return false;
    }
    const std::vector<std::string> bytes = Split(parts[2], ':');
    return !bytes.empty() && bytes.size() <= Address::MAX_SIZE &&
           std::all_of(bytes.begin(), bytes.end(), isByte);
}

Ptr<AttributeValue>
ParseTyped(const AttributeChecker& checker, const std::string& text)
{
    if (HasType(checker, "Time"))
    {
        return Create<TimeValue>(NanoSeconds(std::llround(ParseSeconds(text) * 1e9)));
    }
    if (HasType(checker, "Address") && !IsAddress(text))
    {
        throw InputError("'" + text + "' is not an address as ns-3 prints one");
    }
    if (HasType(checker, "Double"))
    {
        return Create<DoubleValue>(text.rfind('-', 0) == 0 ? -ParseNumber(text.substr(1))
                                                           : ParseShare(text));
    }
    if (HasType(checker, "Uinteger"))
    {
        return Create<UintegerValue>(text.find_first_of("bB") != text.npos ? ParseSize(text, 0)
                                                                           : ParseCount(text));
    }
    if (HasType(checker, "Boolean"))
    {
        return Create<BooleanValue>(ParseBoolean(text));
    }
    if (HasType(checker, "Enum"))
    {
        const std::string choices = checker.GetUnderlyingTypeInformation();
        for (const std::string& choice : Split(choices, '|'))
        {
            if (ToLower(choice) == ToLower(text))
            {
                return checker.CreateValidValue(StringValue(choice));
            }
        }
        throw InputError("'" + text + "' is not one of " + choices);
    }
    if (TypeId type; HasType(checker, "TypeId") && !TypeId::LookupByNameFailSafe(text, &type))
    {
        throw InputError("'" + text + "' is not a TypeId");
    }
    if (const auto* pointer = dynamic_cast<const PointerChecker*>(&checker))
    {
        TypeId type;
        if (!TypeId::LookupByNameFailSafe(text.substr(0, text.find('[')), &type) ||
            !type.HasConstructor() ||
            !(type == pointer->GetPointeeTypeId() || type.IsChildOf(pointer->GetPointeeTypeId())))
        {
            throw InputError("'" + text + "' names no kind of " +
                             pointer->GetPointeeTypeId().GetName());
        }
    }
    return checker.CreateValidValue(StringValue(text));
}

bool
IsObsolete(const TypeId::AttributeInformation& attribute)
{
    return attribute.supportLevel == TypeId::SupportLevel::OBSOLETE;
}

bool
IsSettable(const TypeId::AttributeInformation& attribute)
{
    return !HasType(*attribute.checker, "Pointer");
}

} // namespace

Ptr<AttributeValue>
ParseAttribute(const AttributeChecker& checker, const std::string& text)
{
    const Ptr<AttributeValue> value = ParseTyped(checker, text);
    if (!value || !checker.Check(*value))
    {
        throw InputError("'" + text + "' is out of range" +
                         (checker.HasUnderlyingTypeInformation()
                              ? " (" + checker.GetUnderlyingTypeInformation() + ")"
                              : ""));
    }
    return value;
}

std::optional<AttributePath>
FindAttribute(const std::string& name)
{
    const std::size_t cut = name.rfind("::");
    TypeId named;
    if (cut == name.npos || !TypeId::LookupByNameFailSafe(name.substr(0, cut), &named))
    {
        return std::nullopt;
    }
    for (TypeId type = named;; type = type.GetParent())
    {
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const TypeId::AttributeInformation attribute = type.GetAttribute(i);
            if (attribute.name == name.substr(cut + 2) && !IsObsolete(attribute) &&
                (IsSettable(attribute) || type.GetGroupName() != "Streaming"))
            {
                return AttributePath{named, type, attribute};
            }
        }
        if (!type.HasParent() || type.GetParent().GetUid() == 0)
        {
            return std::nullopt;
        }
    }
}

bool
IsBlank(const TypeId::AttributeInformation& attribute, const std::string& text)
{
    return text.empty() || (HasType(*attribute.checker, "Address") && text == "00-00-00");
}

std::string
FormatDefault(const TypeId::AttributeInformation& attribute)
{
    const Ptr<const AttributeValue> value = attribute.originalInitialValue;
    if (const auto time = DynamicCast<const TimeValue>(value))
    {
        return FormatNumber(time->Get().GetSeconds(), 9) + "s";
    }
    if (const auto number = DynamicCast<const DoubleValue>(value))
    {
        return FormatNumber(number->Get(), 12);
    }
    const std::string text = value->SerializeToString(attribute.checker);
    return IsBlank(attribute, text) ? "" : text;
}

std::vector<AttributePath>
ListAttributes()
{
    std::vector<AttributePath> attributes;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        bool ours = type.GetGroupName() == "Streaming";
        for (TypeId parent = type; !ours && parent.HasParent() && parent.GetParent().GetUid() != 0;
             parent = parent.GetParent())
        {
            ours = parent.GetGroupName() == "Streaming";
        }
        for (std::size_t k = 0; ours && k < type.GetAttributeN(); ++k)
        {
            if (IsSettable(type.GetAttribute(k)))
            {
                attributes.push_back({type, type, type.GetAttribute(k)});
            }
        }
    }
    std::sort(attributes.begin(),
              attributes.end(),
              [](const AttributePath& a, const AttributePath& b) {
                  return a.GetDeclaredName() < b.GetDeclaredName();
              });
    return attributes;
}

uint64_t
ParseCountOf(const std::string& attribute, const std::string& text)
{
    return DynamicCast<UintegerValue>(
               ParseAttribute(*FindAttribute(attribute).value().information.checker, text))
        ->Get();
}

} // namespace ns3::streaming
