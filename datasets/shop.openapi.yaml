openapi: 3.0.3
info:
  title: Shop
  version: "1"
paths:
  /orders:
    get:
      responses:
        200:
          description: All orders.
          content:
            application/json:
              schema:
                type: array
                items: {$ref: "#/components/schemas/Order"}
components:
  schemas:
    Order:
      type: object
      required: [id, placed, customer, lines]
      additionalProperties: false
      properties:
        id: &positive {type: integer, minimum: 0, exclusiveMinimum: true}
        placed: {type: string, format: date}
        customer: {$ref: "#/components/schemas/Customer"}
        lines:
          type: array
          minItems: 1
          items: {$ref: "#/components/schemas/Line"}
        tags:
          type: array
          nullable: true
          uniqueItems: true
          items: {enum: [gift, express, wholesale]}
    Customer:
      type: object
      required: [name, email]
      properties:
        name: {type: string, minLength: 1}
        email: {type: string, pattern: "^[^@ ]+@[^@ ]+$"}
    Line:
      type: object
      required: [sku, qty, price]
      properties:
        sku: {type: string, pattern: "^[A-Z]{2}-[0-9]{3}$"}
        qty: *positive
        price: {type: number, minimum: 0, multipleOf: 0.01}
