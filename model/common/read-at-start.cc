// SPDX-License-Identifier: GPL-2.0-only

#include "read-at-start.h"

#include <iostream>

namespace ns3::streaming
{

class ReadAtStart::Guard : public AttributeAccessor
{
  public:
    Guard(ReadAtStart rule, Ptr<const AttributeAccessor> inner, bool takesChanges)
        : m_rule(std::move(rule)),
          m_inner(inner),
          m_takesChanges(takesChanges)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        if (!m_rule.m_hasStarted(*object))
        {
            return m_inner->Set(object, value);
        }
        const TypeId::AttributeInformation attribute = Find(object->GetInstanceTypeId());
        const Ptr<AttributeValue> present = attribute.checker->Create();
        m_inner->Get(object, *present);
        if (present->SerializeToString(attribute.checker) !=
            value.SerializeToString(attribute.checker))
        {
            std::cerr
                << "warning: " << attribute.name << " of a running "
                << object->GetInstanceTypeId().GetName()
                << (m_takesChanges
                        ? " changes only the connections that it opens from now on\n"
                        : " cannot be changed, and stays as it was; set it before the start\n");
        }
        // A refusal would make ns-3 abort.
        return !m_takesChanges || m_inner->Set(object, value);
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return m_inner->Get(object, value);
    }

    bool HasGetter() const override
    {
        return m_inner->HasGetter();
    }

    bool HasSetter() const override
    {
        return m_inner->HasSetter();
    }

  private:
    TypeId::AttributeInformation Find(TypeId type) const
    {
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            if (PeekPointer(type.GetAttribute(i).accessor) == this)
            {
                return type.GetAttribute(i);
            }
        }
        return Find(type.GetParent());
    }

    const ReadAtStart m_rule;
    const Ptr<const AttributeAccessor> m_inner;
    const bool m_takesChanges;
};

Ptr<const AttributeAccessor>
ReadAtStart::operator()(Ptr<const AttributeAccessor> accessor) const
{
    return Create<Guard>(*this, accessor, false);
}

Ptr<const AttributeAccessor>
ReadAtStart::ForConnections(Ptr<const AttributeAccessor> accessor) const
{
    return Create<Guard>(*this, accessor, true);
}

} // namespace ns3::streaming
